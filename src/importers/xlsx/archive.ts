import { unzipSync, type UnzipFileInfo, type Unzipped } from "fflate";
import { Parser } from "saxen";
import { checkLimit } from "../limits";
import { Refusal } from "../refusal";
import { markedEncoding } from "../text/marks";
import { TextFile, type OnProgress } from "../text/text-file";

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Names come without their namespace prefix. */
export interface XmlListener {
  open(name: string, attribute: (name: string) => string | undefined): void;
  /** @param text What the element holds, if it has no children. */
  close?(name: string, text: string): void;
}

export function damaged(detail: string): Refusal {
  return new Refusal(`The workbook is cut off or damaged (${detail}). Download or save it again.`);
}

/** The zip file that a workbook is. Paths ignore case. */
export class Archive {
  private readonly entries = new Map<string, UnzipFileInfo>();

  constructor(private readonly bytes: Uint8Array) {
    this.unzip((entry) => (this.entries.set(entry.name.replaceAll("\\", "/").toLowerCase(), entry), false));
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** fflate unpacks no more than an entry declares, so the declared sizes can be relied on. */
  checkUnpackedSize(paths: string[]): void {
    checkLimit(
      "unzippedBytes",
      paths.reduce((sum, path) => sum + this.entry(path).originalSize, 0),
    );
  }

  open(path: string): TextFile {
    this.checkUnpackedSize([path]);
    const { name } = this.entry(path);
    let isFound = false;
    const bytes = this.unzip((entry) => !isFound && (isFound = entry.name === name))[name]!;
    return new TextFile(new Blob([bytes]), markedEncoding(bytes) ?? "utf-8");
  }

  async read(path: string, listener: XmlListener): Promise<void> {
    for (const steps = parseXml(this.open(path), listener); !(await steps.next()).done;);
  }

  private entry(path: string): UnzipFileInfo {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged(`${path} is missing`);
    return entry;
  }

  private unzip(filter: (entry: UnzipFileInfo) => boolean): Unzipped {
    try {
      return unzipSync(this.bytes, { filter });
    } catch {
      throw damaged("it cannot be unzipped");
    }
  }
}

/** Feeds the listener, and pauses after each piece of the file. */
export async function* parseXml(
  file: TextFile,
  listener: XmlListener,
  onProgress?: OnProgress,
): AsyncGenerator<void, void> {
  const parser = new Parser();
  let text = "";
  let depth = 0;
  let lengthSinceTag = 0;
  parser.on("openTag", (name, attributes) => {
    text = "";
    lengthSinceTag = 0;
    checkLimit("nesting", ++depth);
    listener.open(localName(name), (wanted) => {
      const all = attributes();
      const value = all[wanted] ?? (wanted === "id" ? prefixed(all, wanted) : undefined);
      return value && unescapeXml(value);
    });
  });
  parser.on("closeTag", (name) => {
    depth--;
    listener.close?.(localName(name), unescapeXml(text));
    text = "";
  });
  parser.on("text", (value) => (text += value));
  parser.on("cdata", (value) => (text += value.replaceAll("&", "&amp;")));
  parser.on("error", (error) => {
    throw damaged(error.message);
  });
  let waiting = "";
  for await (const piece of file.pieces(onProgress)) {
    waiting += piece;
    checkLimit("cellBytes", (lengthSinceTag += piece.length));
    // saxen scans an unfinished token again from its start, so feed it ever more at a time.
    if (waiting.length * 2 < lengthSinceTag) continue;
    parser.write(waiting);
    waiting = "";
    yield;
  }
  parser.write(waiting).end();
  if (depth > 0) throw damaged("its XML ends early");
  yield;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function prefixed(attributes: Record<string, string>, wanted: string): string | undefined {
  return Object.entries(attributes).find(([name]) => localName(name) === wanted)?.[1];
}

/** saxen's own decoder breaks characters beyond U+FFFF, such as emoji. */
function unescapeXml(text: string): string {
  return text.replace(
    /\r\n?|&(amp|lt|gt|quot|apos);|&#(x[\da-fA-F]+|\d+);/g,
    (_, name?: string, code?: string) => {
      if (name) return ENTITIES[name]!;
      return code ? String.fromCodePoint(Number(`0${code}`)) : "\n";
    },
  );
}
