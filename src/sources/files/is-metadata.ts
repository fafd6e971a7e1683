import { isRecord } from "../../common/is-record";
import { configText } from "../config/config-text";
import { SNIFFED_BYTES } from "./identify";

const LARGEST_SNIFFED_METADATA = 2_000_000;
const METADATA_KEY =
  /^(title|description(_html)?|(source|license|about)(_url)?|databases|home_report|settings|plugins|custom_units|extra_(css|js)_urls)$/;

/** Data can have a key called `reports` too, so its value must have the shape of Loupe's reports. */
const areReports = (value: unknown): boolean =>
  isRecord(value) &&
  Object.values(value).every((report) => isRecord(report) && typeof report.body === "string");

/** Whether a dropped file describes data rather than holds it. */
export async function isMetadata(blob: Blob, name: string): Promise<boolean> {
  if (/\.ya?ml$/i.test(name)) return true;
  // UTF-16 has a mark and zeros before its first brace.
  const start = (await blob.slice(0, SNIFFED_BYTES).text()).replace(/[\0\ufffd]/g, "");
  if (blob.size > LARGEST_SNIFFED_METADATA || !/^\s*\{/.test(start)) return false;
  const isNamedSo = /(^|[._-])metadata([._-].*)?\.json$|^(datasette|loupe)\.json$/i.test(name);
  try {
    const document = JSON.parse(await configText(blob, name)) as Record<string, unknown>;
    const keys = Object.keys(document);
    const known = keys.filter((key) =>
      key === "reports"
        ? areReports(document[key])
        : METADATA_KEY.test(key) && (key !== "databases" || !Array.isArray(document[key])),
    );
    return known.length > 0 && (isNamedSo || known.length === keys.length);
  } catch {
    // A file that is named as metadata and does not parse should get the error for metadata.
    return isNamedSo;
  }
}
