import { sha256Hex } from "../core/formats/hash";
import { toHex } from "../sqlite/values";
import { textOf, type Workshop } from "./workshop";

/** The platform's own is several times faster, but a plain-HTTP site has none. */
async function hashOf(content: Uint8Array<ArrayBuffer>): Promise<string> {
  if (!crypto.subtle) return sha256Hex(content);
  return toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", content)));
}

/** The files of a site that is being made: where the writer has each one's content, by its path in the site. */
export class SiteFiles extends Map<string, string> {
  /** Whether its inputs hold anything that it encrypts or leaves out. */
  hasPrivateInputs = false;

  constructor(readonly workshop: Workshop) {
    super();
  }

  get bytes(): number {
    return [...this.values()].reduce((sum, path) => sum + this.workshop.writer.sizeOf(path), 0);
  }

  /** Takes a file that the writer has already. */
  add(name: string, path: string): void {
    if (/(^|\/)\.{0,2}(\/|$)|\\/.test(name)) throw new Error(`${name} is not a path inside the site.`);
    if (this.has(name)) throw new Error(`Two files would be published as ${name}. Rename one.`);
    this.set(name, path);
  }

  textOf(name: string): string {
    return textOf(this.workshop.writer, this.get(name)!);
  }

  write(name: string, content: string | Uint8Array): void {
    this.add(name, this.workshop.writer.save(content));
  }

  rewrite(name: string, content: string | Uint8Array): void {
    this.set(name, this.workshop.writer.save(content));
  }

  /**
   * Writes a file that is named by its content, and returns its path.
   * @param held Where the writer has that content already.
   */
  async writeHashed(
    folder: string,
    content: Uint8Array<ArrayBuffer>,
    extension = "bin",
    held?: string,
  ): Promise<string> {
    const name = `-/${folder}/${(await hashOf(content)).slice(0, 32)}.${extension}`;
    if (!this.has(name)) this.add(name, held ?? this.workshop.writer.save(content));
    return name;
  }
}
