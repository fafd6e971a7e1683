import type { SqlValue } from "../../sqlite/values";
import { RequestError } from "../errors";
import type { Href } from "../addresses/href";
import { sha256Hex } from "./hash";
import { downloadReply, type Reply } from "./reply";
import { valueText } from "./value-text";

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
