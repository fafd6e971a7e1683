import { plural } from "../../common/counts";
import { readBytes } from "../bytes";
import { optionsOf, type Job } from "../job";
import { excerpt } from "../wording";
import { markedEncoding } from "./marks";
import { InvalidBytes, TextFile } from "./text-file";

const HEAD_BYTES = 2048;
const ENOUGH_INVALID_BYTES = 1000;
const FALLBACK = "windows-1252";

const ENCODINGS = {
  "utf-8": "UTF-8",
  "utf-16le": "UTF-16, little-endian",
  "utf-16be": "UTF-16, big-endian",
  "windows-1252": "Western (Windows-1252)",
  macintosh: "Western (Mac Roman)",
  "windows-1250": "Central European (Windows-1250)",
  "iso-8859-2": "Central European (ISO 8859-2)",
  "windows-1251": "Cyrillic (Windows-1251)",
  "koi8-r": "Cyrillic (KOI8-R)",
  "windows-1253": "Greek (Windows-1253)",
  "windows-1254": "Turkish (Windows-1254)",
  "windows-1255": "Hebrew (Windows-1255)",
  "windows-1256": "Arabic (Windows-1256)",
  "windows-1257": "Baltic (Windows-1257)",
  "windows-874": "Thai (Windows-874)",
  shift_jis: "Japanese (Shift JIS)",
  "euc-jp": "Japanese (EUC-JP)",
  gb18030: "Simplified Chinese (GB 18030)",
  big5: "Traditional Chinese (Big5)",
  "euc-kr": "Korean (EUC-KR)",
};

// Western text has no long runs of accents, no symbols inside words, and no UTF-8 read as two letters.
const UNLIKELY_IN_WESTERN_TEXT = /[^\0-\x7f]{4}|[a-z][\x80-\x9f¡-¬¯-³¶¸-¿ƒ†‡ˆ‰‹›ŠŒŽŸ×÷][a-z]|[ÂÃ][\x80-¿]|â€/;

/** Works out the file's encoding, from all of its bytes, and offers it as a choice. */
export async function openText(job: Job): Promise<TextFile> {
  const { blob } = job.input;
  const { isValid, ...guess } = await guessEncoding(blob);
  const encoding = chooseEncoding(job, guess);
  if (!(isValid && encoding === guess.value) && !(await decodes(blob, encoding))) {
    job.note(`Some bytes are not valid ${encoding}, and show as “\ufffd”. Try another encoding.`);
  }
  return new TextFile(blob, encoding);
}

/**
 * Runs an import that reads all of the text. Nearly every file is UTF-8, so that is tried as the rows are
 * read, which spares a pass over the file. At the first byte that is not, the import starts again.
 */
export async function importText(job: Job, importer: (file: TextFile) => Promise<void>): Promise<void> {
  const { blob, choices } = job.input;
  const marked = markedEncoding(await readBytes(blob, 0, HEAD_BYTES));
  if ((choices.encoding ?? marked ?? "utf-8") === "utf-8") {
    const undo = job.checkpoint();
    try {
      const file = new TextFile(blob, chooseEncoding(job, { value: "utf-8" }), true);
      return await job.database.transaction(() => importer(file));
    } catch (error) {
      if (!(error instanceof InvalidBytes)) throw error;
      undo();
    }
  }
  await importer(await openText(job));
}

function chooseEncoding(job: Job, guess: { value: string; doubt?: string }): string {
  return job.choose({ key: "encoding", label: "Encoding", options: optionsOf(ENCODINGS), ...guess }).value;
}

/** The whole text of a small file that is not imported, such as metadata. */
export async function decodeWhole(blob: Blob): Promise<{ text: string; doubt?: string }> {
  const { value, doubt } = await guessEncoding(blob);
  return { text: (await new TextFile(blob, value).head(Infinity)).text, doubt };
}

async function guessEncoding(blob: Blob): Promise<{ value: string; doubt?: string; isValid?: boolean }> {
  const marked = markedEncoding(await readBytes(blob, 0, HEAD_BYTES));
  const value = marked ?? "utf-8";
  const isValid = await decodes(blob, value);
  return isValid || marked ? { value, isValid } : guessWhenNotUtf8(blob);
}

async function decodes(blob: Blob, encoding: string): Promise<boolean> {
  const pieces = new TextFile(blob, encoding, true).pieces();
  try {
    while (!(await pieces.next()).done);
    return true;
  } catch (error) {
    if (error instanceof InvalidBytes) return false;
    throw error;
  }
}

/** A file that is UTF-8 but for a stray byte loses least as UTF-8. */
async function guessWhenNotUtf8(blob: Blob): Promise<{ value: string; doubt?: string }> {
  let valid = 0;
  let invalid = 0;
  for await (const text of new TextFile(blob, "utf-8").pieces()) {
    valid += text.match(/[\x80-\ufffc]/g)?.length ?? 0;
    invalid += text.match(/\ufffd/g)?.length ?? 0;
    if (invalid > valid + ENOUGH_INVALID_BYTES) break;
  }
  if (valid <= 2 * invalid) return { value: FALLBACK, doubt: await doubtAboutFallback(blob) };
  return { value: "utf-8", doubt: `The file is UTF-8 but for ${plural(invalid, "character")}.` };
}

async function doubtAboutFallback(blob: Blob): Promise<string | undefined> {
  for await (const text of new TextFile(blob, FALLBACK).pieces()) {
    const at = text.search(UNLIKELY_IN_WESTERN_TEXT);
    if (at < 0) continue;
    const example = excerpt(text.slice(Math.max(0, at - 15), at + 25));
    return `The file is not UTF-8 and does not name its encoding. As Windows-1252 it reads ${example}.`;
  }
  return undefined;
}
