import type { Problem } from "../errors";
import { toJson } from "./json-text";

/** An HTTP response as plain data. */
export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: string | Blob;
}

export const PLAIN_TEXT = "text/plain; charset=utf-8";

export function textReply(body: string | Blob, type = PLAIN_TEXT, status = 200): Reply {
  return { status, headers: { "content-type": type }, body };
}

export function jsonReply(data: unknown, status = 200): Reply {
  return textReply(toJson(data), "application/json; charset=utf-8", status);
}

export function errorReply({ status, message }: Problem, format: string | undefined): Reply {
  if (format === "csv") return textReply(message, PLAIN_TEXT, status);
  return jsonReply({ ok: false, error: message, errors: [message], status }, status);
}

/** The name comes from the data, so nothing in it may end the header or name a folder. */
export function downloadReply(body: Blob, type: string, fileName: string): Reply {
  const plain = fileName.replace(/[^\w. -]/g, "_");
  const readable = fileName.replace(/[\p{Cc}\p{Cs}/\\'()*]/gu, "_");
  const unicode = readable === plain ? "" : `; filename*=UTF-8''${encodeURIComponent(readable)}`;
  const disposition = `attachment; filename="${plain}"${unicode}`;
  return { status: 200, headers: { "content-type": type, "content-disposition": disposition }, body };
}

export function withNextLink(reply: Reply, nextHref: string | undefined): Reply {
  if (nextHref === undefined) return reply;
  const link = `<${nextHref.replace(/[^!-~]+|[<>]/gu, encodeURIComponent)}>; rel="next"`;
  return { ...reply, headers: { ...reply.headers, link } };
}
