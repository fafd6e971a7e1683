import { inAddress, pageKey } from "./folders";

/** What the site has, for its pages to link to. */
export interface Targets {
  folders: ReadonlyMap<string, string>;
  hasFile(name: string): boolean;
  /** The file for each address that is not at its own path: a feed with arguments, or a CSV with an awkward name. */
  renamed: ReadonlyMap<string, string>;
}

const HAS_HOST = /^([a-z][a-z\d+.-]*:|[/\\]{2})/i;

/** The addresses that one real page gives. They are relative, so that the site works under any sub-path. */
export class Links {
  /** The way from the page up to the site's folder. */
  readonly root: string;

  constructor(
    readonly folder: string,
    private readonly targets: Targets,
  ) {
    this.root = "../".repeat(folder.split("/").length - 1) || "./";
  }

  file(name: string): string {
    return this.root + inAddress(name);
  }

  /** The real file that stands for a Datasette path, if one does. */
  fileFor(path: string): string | undefined {
    const key = pageKey(path);
    const name = this.targets.renamed.get(key) ?? key.slice(1).replace(/\?.*/s, "");
    return this.targets.hasFile(name) && !(name.endsWith(".csv") && key.includes("?"))
      ? this.file(name)
      : undefined;
  }

  /** A Datasette path's real page or file, and otherwise its page in the app. */
  to(path: string): string {
    const folder = this.targets.folders.get(pageKey(path));
    if (folder === undefined) return this.fileFor(path) ?? `${this.root}#${path}`;
    return this.file(folder) + (/#.*/s.exec(path)?.[0] ?? "");
  }

  /**
   * An address in the site's own markup, which takes the host's root for the site's.
   * @param page The Datasette path that a relative one starts from. Without it, that is the site's folder.
   */
  written(address: string, page = "/"): string {
    if (address.startsWith("#/")) return this.to(address.slice(1));
    if (HAS_HOST.test(address) || address.startsWith("#")) return address;
    const { pathname, search, hash } = new URL(address, `http://localhost${page}`);
    return this.to(pathname + search + hash);
  }
}
