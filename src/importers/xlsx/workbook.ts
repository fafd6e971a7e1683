import { NOT_A_FORMAT } from "../recognise";
import { Refusal } from "../refusal";
import type { Archive, XmlListener } from "./archive";
import { displayOf, type Display } from "../workbook/number-formats";

/** What the sheets of a workbook have in common. */
export interface Workbook {
  sheets: { name: string; path: string }[];
  sharedStrings: string[];
  /** By a cell's style number. */
  displays: Display[];
  countsFrom1904: boolean;
}

interface Relationship {
  id: string | undefined;
  type: string;
  path: string;
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main = (await readRelationships(archive, "")).find(({ type }) => type === "officeDocument")?.path;
  if (!main || !/workbook[^/]*\.xml$/i.test(main)) {
    throw new Refusal(
      `${NOT_A_FORMAT} It is an Office document, but no workbook. Save its tables as .xlsx or CSV.`,
    );
  }
  const parts = await readRelationships(archive, main);
  const workbook: Workbook = { sheets: [], sharedStrings: [], displays: [], countsFrom1904: false };
  await archive.read(main, {
    open(name, attribute) {
      if (name === "workbookPr") workbook.countsFrom1904 ||= /^(1|true)$/.test(attribute("date1904") ?? "");
      const part = name === "sheet" && parts.find(({ id }) => id === attribute("id"));
      if (part) workbook.sheets.push({ name: unescapeText(attribute("name") ?? ""), path: part.path });
    },
  });
  const [strings, styles] = ["sharedStrings", "styles"].map(
    (wanted) => parts.find(({ type, path }) => type === wanted && archive.has(path))?.path,
  );
  archive.checkUnpackedSize([...workbook.sheets.map(({ path }) => path), ...(strings ? [strings] : [])]);
  if (strings) await archive.read(strings, sharedStringsListener(workbook.sharedStrings));
  if (styles) await archive.read(styles, stylesListener(workbook.displays));
  return workbook;
}

async function readRelationships(archive: Archive, part: string): Promise<Relationship[]> {
  const listPath = part.replace(/[^/]*$/, (file) => `_rels/${file}.rels`);
  const relationships: Relationship[] = [];
  if (!archive.has(listPath)) return relationships;
  await archive.read(listPath, {
    open(name, attribute) {
      if (name !== "Relationship" || attribute("TargetMode") === "External") return;
      const { pathname } = new URL(attribute("Target") ?? "", `file:///${part}`);
      const type = attribute("Type")?.split("/").at(-1) ?? "";
      relationships.push({ id: attribute("Id"), type, path: decodeURIComponent(pathname.slice(1)) });
    },
  });
  return relationships;
}

/** Joins the runs of a string, without the phonetic guides that Japanese Excel adds. */
export class RichText {
  private text = "";
  private isPhonetic = false;

  open(name: string): void {
    if (name === "rPh") this.isPhonetic = true;
  }

  close(name: string, text: string): void {
    if (name === "rPh") this.isPhonetic = false;
    else if (name === "t" && !this.isPhonetic) this.text += text;
  }

  take(): string {
    const text = unescapeText(this.text);
    this.text = "";
    return text;
  }
}

/** Characters that XML cannot hold are written as `_x000D_`. */
export function unescapeText(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

function sharedStringsListener(strings: string[]): XmlListener {
  const richText = new RichText();
  return {
    open: (name) => richText.open(name),
    close: (name, text) => (name === "si" ? strings.push(richText.take()) : richText.close(name, text)),
  };
}

function stylesListener(displays: Display[]): XmlListener {
  const codes = new Map<number, string | undefined>();
  let isInCellFormats = false;
  return {
    open(name, attribute) {
      const id = Number(attribute("numFmtId") ?? 0);
      if (name === "numFmt") codes.set(id, attribute("formatCode"));
      else if (name === "cellXfs") isInCellFormats = true;
      else if (name === "xf" && isInCellFormats) displays.push(displayOf(id, codes.get(id)));
    },
    close(name) {
      if (name === "cellXfs") isInCellFormats = false;
    },
  };
}
