import { Parser } from "saxen";
import { readBytes } from "../bytes";
import { checkLimit } from "../limits";
import { HEAD_BYTES } from "../recognise";
import { Refusal } from "../refusal";
import { markedEncoding } from "../text/marks";
import { TextFile, type OnProgress } from "../text/text-file";
import { BlobWriter } from "../unpacking/blob-writer";
import { readDirectory, type ZipEntry } from "../zip/directory";
import { piecesOf } from "../zip/extract";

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
  private constructor(
    private readonly zip: Blob,
    private readonly entries: Map<string, ZipEntry>,
  ) {}

  static async of(zip: Blob): Promise<Archive> {
    const entries = await readDirectory(zip);
    return new Archive(zip, new Map(entries.map((entry) => [entry.path.toLowerCase(), entry])));
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  checkUnpackedSize(paths: string[]): void {
    checkLimit(
      "unzippedBytes",
      paths.reduce((sum, path) => sum + this.entry(path).size, 0),
    );
  }

  async open(path: string): Promise<TextFile> {
    this.checkUnpackedSize([path]);
    const output = new BlobWriter();
    for await (const piece of piecesOf(this.zip, this.entry(path))) output.write(piece);
    const blob = output.finish();
    return new TextFile(blob, markedEncoding(await readBytes(blob, 0, HEAD_BYTES)) ?? "utf-8");
  }

  async read(path: string, listener: XmlListener): Promise<void> {
    for (const steps = parseXml(await this.open(path), listener); !(await steps.next()).done;);
  }

  private entry(path: string): ZipEntry {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged(`${path} is missing`);
    return entry;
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
