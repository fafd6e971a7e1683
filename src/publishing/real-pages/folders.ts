import { Href } from "../../core/addresses/href";
import { formDecode } from "../../core/addresses/tilde";

const LONGEST_SEGMENT_BYTES = 200;
/** Windows has no file of these names, so a zip that holds one does not unpack there. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** The same page, however its address was written. */
export function pageKey(address: string): string {
  const { path, pairs } = Href.parse(address);
  const decoded = path
    .split("/")
    .map((part) => formDecode(part.replaceAll("+", "%2B")).replace(/[/?#%]/g, encodeURIComponent));
  return new Href(decoded.join("/").replace(/(?<=.)\/$/, ""), pairs).toString();
}

/** A folder or file of the site, as it is written in an address. */
export const inAddress = (name: string): string => encodeURI(name).replace(/[?#]/g, encodeURIComponent);

function storable(segment: string): string {
  // A host leaves out a name that starts with a dot, and Windows drops one at the end.
  let name = segment.replace(/[^\p{L}\p{N}\p{M}_~+,=$@(). -]|^[. ]|[. ]$/gu, "_").replace(DEVICE, "$1_$2");
  while (new TextEncoder().encode(name).length > LONGEST_SEGMENT_BYTES)
    name = [...name].slice(0, Math.min(LONGEST_SEGMENT_BYTES, [...name].length - 1)).join("");
  return name;
}

/** Macs and Windows tell names apart by neither their case nor how an accent is encoded. */
const folded = (name: string): string => name.normalize().toLowerCase();

/**
 * Gives each page a folder that any host and file system can hold: its own path, wherever that is safe. One
 * whose name is taken gets `~2` after it, which is in no name's encoding, and so is no other page's path.
 */
export class Folders {
  /** By page. */
  readonly given = new Map<string, string>();
  /** The one spelling of each file and folder of the site. A folder's ends in a slash. */
  private readonly spellings = new Map<string, string>();
  /** The folder that each start of a path was given. */
  private readonly byPath = new Map<string, string>();
  private readonly used = new Set<string>();

  constructor(files: Iterable<string>) {
    for (const name of files) {
      const parts = name.split("/");
      parts.forEach((_, i) => this.take(parts.slice(0, i + 1).join("/"), i < parts.length - 1));
    }
  }

  /** The folder of a page's `index.html`, with a slash after it. The home page's is empty. */
  place(address: string): string {
    const key = pageKey(address);
    const segments = key.split("/").filter(Boolean);
    const folder = this.given.get(key) ?? segments.reduce((parent, one) => this.within(parent, one), "");
    this.given.set(key, folder);
    return folder;
  }

  /** Takes a name for a file, unless something else has it. */
  claim(name: string): boolean {
    if (this.spellings.has(folded(name))) return false;
    this.take(name, false);
    return true;
  }

  private within(parent: string, segment: string): string {
    const known = this.byPath.get(parent + segment);
    if (known) return known;
    const wanted = storable(segment);
    for (let n = 1; ; n++) {
      const name = parent + (n === 1 ? wanted : `${wanted}~${n}`);
      const isFree = (this.spellings.get(folded(name)) ?? `${name}/`) === `${name}/` && !this.used.has(name);
      if (
        !isFree ||
        (folded(wanted) === "index.html" && n === 1) ||
        this.spellings.has(folded(`${name}/index.html`))
      )
        continue;
      this.take(name, true);
      this.used.add(name);
      this.byPath.set(parent + segment, `${name}/`);
      return `${name}/`;
    }
  }

  private take(name: string, isFolder: boolean): void {
    this.spellings.set(folded(name), isFolder ? `${name}/` : name);
  }
}
