import { existsSync, readFileSync, realpathSync } from "node:fs";
import { join, posix, resolve, sep } from "node:path";
import type { Config } from "../../core/config/schema";
import { isModule } from "../../sources/config/customisations";
import { filesUnder } from "../package-files";
import type { Remarks } from "./config-files";
import { pythonFile } from "./python-plugins";

function assertInside(folder: string, path: string): void {
  if (realpathSync(path).startsWith(realpathSync(folder) + sep)) return;
  throw new Error(`${path} leads out of ${resolve(folder)}, so it was not taken. Copy it in.`);
}

/** A project's plugins, templates and static files: where each is, by its path in the site. */
export class OwnFiles extends Map<string, string> {
  constructor(private readonly remarks: Remarks) {
    super();
  }

  textOf(name: string): string {
    return readFileSync(this.get(name)!, "utf8");
  }

  /** Takes in a folder's files, and gives their paths in the site. */
  mount(place: string, folder: string, isWanted?: (name: string, path: string) => boolean): string[] {
    return [...filesUnder(folder)].flatMap(([name, path]) => {
      if (isWanted?.(name, path) === false) return [];
      assertInside(folder, path);
      this.set(`${place}/${name}`, path);
      return [`${place}/${name}`];
    });
  }

  mountPlugins(folder: string): string[] {
    return this.mount("plugins", folder, (name, path) => {
      if (name.endsWith(".py")) this.remarks.differences.push(pythonFile(path));
      return /\.m?js$/.test(name);
    });
  }

  /** Any other kind of file is taken only if a template names it, as one that includes an SVG does. */
  mountTemplates(folder: string): string[] {
    const pages = this.mount("templates", folder, (name) => name.endsWith(".html"));
    const quoted = pages.flatMap(
      (name) => this.textOf(name).match(/\b(?:include|import|from)\s+["'][^"']+/g) ?? [],
    );
    const isIncluded = (name: string): boolean =>
      !name.endsWith(".html") && quoted.some((text) => text.split(/["']/)[1] === name);
    return [...pages, ...this.mount("templates", folder, isIncluded)];
  }

  /** Takes in a file that is named by a path from a folder, unless a mount has it. */
  take(address: string, folder: string): string {
    if (/^([a-z][a-z\d+.-]*:|\/\/)/i.test(address)) return address;
    // Datasette's configs write /static/…, which under a sub-path must be relative.
    const name = posix.normalize(address.replace(/^\//, "").replace(/[?#].*/, ""));
    if (this.has(name)) return name;
    const path = join(folder, name);
    if (!existsSync(path)) throw new Error(`The config names ${address}, but there is no file at ${path}.`);
    assertInside(folder, path);
    this.set(name, path);
    return name;
  }

  /** The config, having taken in the files that it names. */
  takeNamedBy(config: Config, folder: string): Config {
    const takeEntry = <Entry extends { url: string }>(entry: string | Entry): (string | Entry)[] => {
      const address = typeof entry === "string" ? entry : entry.url;
      if (address.startsWith("/-/static")) {
        this.remarks.differences.push(
          `${address} was left out: it is a file of Datasette or of a Python plugin. Remove it from the config, or copy it into a --static folder and name it there.`,
        );
        return [];
      }
      const url = this.take(address, folder);
      return [typeof entry === "string" ? url : { ...entry, url }];
    };
    return {
      ...config,
      install: config.install?.map((entry) => (isModule(entry) ? this.take(entry, folder) : entry)),
      templates: config.templates?.map((entry) => this.take(entry, folder)),
      extra_css_urls: config.extra_css_urls?.flatMap(takeEntry),
      extra_js_urls: config.extra_js_urls?.flatMap(takeEntry),
    };
  }
}
