const TO_CSV = "and save it as CSV or Parquet.";
const UNPACK = "Unpack it, and open what it holds. Loupe itself unpacks only zip and gzip.";

/* eslint-disable no-control-regex */
/** By their first bytes, each taken as one character. */
const BINARY_FORMATS: [RegExp, string, string][] = [
  [
    /^(ARROW1\0|FEA1[^]*\0|\xff{4}[^]{2}\0\0)/,
    "an Arrow or Feather file",
    `Read it with pyarrow, Polars or R, ${TO_CSV}`,
  ],
  [/^Obj\x01/, "an Avro file", `Read it with DuckDB or Polars, ${TO_CSV}`],
  [/^ORC[\0-\x08\n\x11][^]*\0/, "an ORC file", `Read it with pyarrow, ${TO_CSV}`],
  [/^[^]{8}DUCK[^]\0/, "a DuckDB database", "Export its tables as Parquet, with EXPORT DATABASE."],
  [
    /^\0\x01\0\0Standard (Jet|ACE) DB/,
    "an Access database",
    "Export its tables as CSV, with Access or mdbtools.",
  ],
  [/^\$FL[23]@/, "an SPSS file", `Open it in SPSS, PSPP or R, ${TO_CSV}`],
  [/^(<stata_dta>|[\x71-\x73][\x01\x02]\x01\0)/, "a Stata file", `Open it in Stata, R or pandas, ${TO_CSV}`],
  [/^(\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7})/, "a SAS file", `Open it in SAS, R or pandas, ${TO_CSV}`],
  [/^(RD[AX][23]\n|X\n\0\0\0[\x02\x03])/, "an R data file", `Load it in R, ${TO_CSV}`],
  [/^(\x89HDF|CDF[\x01\x02\x05])/, "an HDF5 or NetCDF file", `Read it with xarray or pandas, ${TO_CSV}`],
  [/^(\x93NUMPY|\x80[\x04\x05]\x95)/, "a NumPy or pickle file", `Load it in Python, ${TO_CSV}`],
  [/^\0\0\x27\x0a/, "a shapefile", "Convert it to GeoJSON or GeoPackage, with QGIS or ogr2ogr."],
  [
    /^[\x03\x30\x83\x8b\xf5][^][\x01-\x0c][\x01-\x1f][^]{8}\0\0/,
    "a dBase file",
    "Open it in a spreadsheet, and save it as CSV.",
  ],
  [/^%PDF-/, "a PDF", "Take its tables out with a tool such as Tabula, or ask for them as CSV."],
  [/^\{\\rtf/, "an RTF document", "Copy its table into a spreadsheet, and save that as CSV."],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, "a picture", "Ask for the data behind it as CSV."],
  [/^toc\.dat\0/, "a pg_dump archive", "Make a plain dump of it: pg_restore --file dump.sql FILE"],
  [/^[^]{257}ustar[\0 ]/, "a tar archive", UNPACK],
  [/^(7z\xbc\xaf|Rar!\x1a)/, "a 7z or RAR archive", UNPACK],
  [/^(BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/, "compressed with bzip2, xz or Zstandard", UNPACK],
];
/* eslint-enable no-control-regex */

const SIGNATURE_BYTES = 512;
const SAMPLE_LINES = 50;
// A header such as `<DATE>,<OPEN>` starts as XML does, but closes no tag.
const XML = /^\s*(<\?xml\s|<[!\w][^>]*>(?![,;|]|\t<\w+>\t)[^]*(<\/[\w:.-]+>|\/>))/;

/** What a file is and what to do with it, if it is in a well-known format that Loupe does not read. */
export function describeUnreadBytes(head: Uint8Array): string | undefined {
  const start = String.fromCharCode(...head.subarray(0, SIGNATURE_BYTES));
  const [, name, way] = BINARY_FORMATS.find(([signature]) => signature.test(start)) ?? [];
  return name && `It is ${name}. ${way}`;
}

/** The same for text. @param isCalledCsv A single column of padded text may be just what it is called. */
export function describeUnreadText(text: string, isCalledCsv: boolean): string | undefined {
  if (XML.test(text)) {
    return /<(kml|gpx)\b/.test(text)
      ? "It is XML: a KML or GPX map. Convert it to GeoJSON, with QGIS or ogr2ogr."
      : "It is XML. Convert it to CSV or JSON, for example with Excel's Data > From XML or pandas.read_xml.";
  }
  if (/^(From: .*\s+(.*\s+){0,4})?MIME-Version: 1[^]*multipart\/related/i.test(text.slice(0, 2000)))
    return "It is a web archive (MHTML). Open it in Excel or a browser, and save it as .xlsx or HTML.";
  const lines = text
    .split(/\r\n?|\n/)
    .slice(0, -1)
    .filter((line) => /[^\s=-]/.test(line));
  if (!isFixedWidth(lines.slice(0, SAMPLE_LINES), isCalledCsv)) return undefined;
  return "It is fixed-width text. Split it into columns with a spreadsheet's Text to Columns or pandas.read_fwf, and save it as CSV.";
}

/** Its cells are padded so that gaps run down it, or its records are all of one length. */
function isFixedWidth(all: string[], isCalledCsv: boolean): boolean {
  // A title may stand above the columns.
  const lines = all.slice(all.length > 8 ? 3 : 0);
  const isDelimited = [",", ";", "\t", "|", "\x1f"].some(
    (mark) =>
      lines.filter((line) => line.includes(mark)).length >= lines.length * 0.8 &&
      (mark !== "," || all.slice(0, 4).some((line) => /,(?!\d{3})/.test(line))),
  );
  if (lines.length < 2 || isDelimited) return false;
  const width = Math.min(1000, Math.max(...lines.map(({ length }) => length)));
  const inked = Array.from({ length: width }, (_, x) =>
    lines.some((line) => (line[x] ?? " ") !== " ") ? "x" : " ",
  );
  const gaps = inked.join("").trim().split(/ +/).length - 1;
  const isPadded = lines.filter((line) => /\S {2,}\S/.test(line)).length * 2 >= lines.length;
  if (isPadded && gaps >= (isCalledCsv ? 2 : 1)) return true;
  return (
    !isCalledCsv &&
    lines.length > 2 &&
    width >= 16 &&
    lines.every(({ length }) => length === lines[0]!.length)
  );
}
