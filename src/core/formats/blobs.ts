import type { SqlValue } from "../../sqlite/values";
import { RequestError } from "../errors";
import { Href } from "../addresses/href";
import { sha256Hex } from "./hash";
import { downloadReply, type Reply } from "./reply";
import { valueText } from "./value-text";

// SVG is left out because it can hold script.
const RASTER_SIGNATURES: [type: string, signature: RegExp][] = [
  ["image/png", /^\x89PNG\r\n/],
  ["image/jpeg", /^\xff\xd8\xff/],
  ["image/gif", /^GIF8[79]a/],
  ["image/webp", /^RIFF.{4}WEBP/s],
  ["image/avif", /^.{4}ftypavif/s],
  ["image/bmp", /^BM.{4}\0{4}/s],
];

export function rasterImageType(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 16));
  return RASTER_SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
}

export function rowBlobHref(rowPath: string, column: string): string {
  return new Href(rowPath).withFormat("blob").set("_blob_column", column).toString();
}

/** A query's rows have no key, so a BLOB among them is found again by its hash. */
export function queryBlobHref(href: Href, column: string, bytes: Uint8Array): string {
  const plain = href.without("_stream", "_dl", "_header", "_size");
  return plain.withFormat("blob").set("_blob_column", column).set("_blob_hash", sha256Hex(bytes)).toString();
}

/** The position of the column that `_blob_column` names. */
export function blobColumnIndex(href: Href, columns: string[]): number {
  const name = href.get("_blob_column");
  if (name === undefined) throw new RequestError("?_blob_column= is required.");
  if (!columns.includes(name))
    throw new RequestError(`_blob_column=${name} is not one of ${columns.join(", ")}.`);
  return columns.indexOf(name);
}

export function blobReply(value: SqlValue, nameParts: string[]): Reply {
  const body = new Blob([
    value instanceof Uint8Array ? (value as Uint8Array<ArrayBuffer>) : valueText(value),
  ]);
  const reply = downloadReply(body, "application/binary", `${nameParts.join("-")}.blob`);
  return { ...reply, headers: { ...reply.headers, "x-content-type-options": "nosniff" } };
}
