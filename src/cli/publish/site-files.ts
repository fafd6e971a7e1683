import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { posix } from "node:path";
import { temporaryPath } from "../scratch";

/** The files of a site that is being made: where each one's content is, by its path in the site. */
export class SiteFiles extends Map<string, string> {
  /** Whether its inputs hold anything that it encrypts or leaves out. */
  hasPrivateInputs = false;

  /** Takes a file that is on disk already. */
  add(name: string, path: string): void {
    if (posix.normalize(name) !== name || /^(\/|\.\.\/)|\\|\/$/.test(name))
      throw new Error(`${name} is not a path inside the site.`);
    if (this.has(name)) throw new Error(`Two files would be published as ${name}. Rename one.`);
    this.set(name, path);
  }

  write(name: string, content: string | Uint8Array): void {
    const path = temporaryPath();
    writeFileSync(path, content);
    this.add(name, path);
  }

  /** Writes a file that is named by its content, and returns its path. */
  writeHashed(folder: string, content: Uint8Array): string {
    const name = `-/${folder}/${createHash("sha256").update(content).digest("hex").slice(0, 32)}.bin`;
    if (!this.has(name)) this.write(name, content);
    return name;
  }
}
