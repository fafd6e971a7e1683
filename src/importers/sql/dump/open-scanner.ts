import { readBytes } from "../../bytes";
import type { Job } from "../../job";
import type { DumpDialect } from "./dialect";
import { Scanner } from "./scanner";

const DECLARED_ENCODING = /^(?:\/\*!\d+ )?\s*SET (?:NAMES|client_encoding\s*(?:=|TO))\s*'?([\w-]+)/im;
const HEAD_BYTES = 8192;
const SEARCHED_FOR_BLOBS = 4 * 1024 ** 2;
/** A column that mysqldump writes as raw bytes, or such a value. */
const SIGN_OF_BYTES = /[`"] (\w*(blob|binary|point|linestring|polygon)|bit|geom\w*|vector)\b|_binary '|\\0/i;
/** In these a byte below 128 is always the character that it is in ASCII. */
const SCANNABLE = /^(utf-8|windows|iso|koi8|mac|euc)/;
const SERVERS_NAMES: [RegExp, string][] = [
  [/^(utf-?8.*|unicode)$/, "utf-8"],
  [/^latin1$/, "windows-1252"],
  [/^latin2$/, "iso-8859-2"],
  [/^(?:win|cp)(125[0-7]|874)$/, "windows-$1"],
  [/^koi8r?$/, "koi8-r"],
  [/^(euc_jp|ujis)$/, "euc-jp"],
  [/^euc_?kr$/, "euc-kr"],
  [/^(sjis|cp932)$/, "shift_jis"],
  [/^(gbk|gb2312|gb18030|euc_cn)$/, "gb18030"],
  [/^big5$/, "big5"],
];

/**
 * A dump's own bytes are read where they can be, since mysqldump writes BLOBs and bits as they are.
 * @param utf8 The script, decoded in the encoding that was detected.
 */
export async function openScanner(job: Job, dialect: DumpDialect, utf8: Uint8Array): Promise<Scanner> {
  const choice = job.report.choices.find(({ key }) => key === "encoding")!;
  const head = new TextDecoder().decode(utf8.subarray(0, HEAD_BYTES));
  const named = DECLARED_ENCODING.exec(head)?.[1]?.toLowerCase() ?? "";
  const [pattern, label] = SERVERS_NAMES.find(([known]) => known.test(named)) ?? [];
  const declared = pattern && named.replace(pattern, label!);
  const isChosen = job.input.choices.encoding === choice.value;
  const isPlainUtf8 = choice.value === "utf-8" && !choice.doubt;
  const isOwnBytes = utf8.length === job.input.blob.size && isPlainUtf8;
  if (isOwnBytes || !SCANNABLE.test(choice.value) || (isPlainUtf8 && dialect === "postgres"))
    return new Scanner(utf8, dialect, decoderOf("utf-8"));

  // A file that was saved again by an editor still names the encoding that it first had.
  const fallback = declared === "utf-8" && choice.value !== "utf-8" && !isChosen ? choice.value : undefined;
  // Only mysqldump writes bytes as they are.
  const start = dialect === "mysql" ? new TextDecoder().decode(utf8.subarray(0, SEARCHED_FOR_BLOBS)) : "";
  // Unless BLOBs account for the bytes that are not UTF-8, the name is wrong, and any doubt about the guess stands.
  const isMisnamed = declared === "utf-8" && !SIGN_OF_BYTES.test(start);
  if (declared && !isChosen && !isPlainUtf8 && !isMisnamed) {
    choice.value = declared;
    delete choice.doubt;
  }
  const all = await readBytes(job.input.blob, 0);
  const bytes = all[0] === 0xef ? all.subarray(3) : all;
  if (!SCANNABLE.test(choice.value))
    return new Scanner(new TextEncoder().encode(decoderOf(choice.value)(bytes)), dialect, decoderOf("utf-8"));
  if (!bytes.includes(0x0a)) return new Scanner(utf8, dialect, decoderOf("utf-8"));
  // Where it names no encoding, the bytes of its BLOBs are no reason to doubt the rest.
  if (/_binary '|\\0/.test(start)) delete choice.doubt;
  if (dialect === "mysql")
    job.report.notes = job.report.notes.filter((note) => !note.startsWith("Some bytes are not valid"));
  const inOwn = decoderOf(fallback ?? choice.value);
  if (isChosen || (declared && declared !== "utf-8")) return new Scanner(bytes, dialect, inOwn);
  // The bytes of a BLOB may be all that made the file seem to be something other than UTF-8.
  const inUtf8 = decoderOf("utf-8");
  return new Scanner(bytes, dialect, (piece) => {
    const text = inUtf8(piece);
    return text.includes("\ufffd") ? inOwn(piece) : text;
  });
}

function decoderOf(encoding: string): (bytes: Uint8Array) => string {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  return (bytes) => decoder.decode(bytes);
}
