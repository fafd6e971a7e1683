import type { Reply } from "../core/formats/reply";
import { ask } from "./api";
import { session } from "./session";

const DOWNLOAD_START_MS = 60_000;

export function saveBlob(blob: Blob, fileName: string): void {
  const href = URL.createObjectURL(new Blob([blob], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_START_MS);
}

export function saveReply({ body, headers }: Reply, fallbackName: string): void {
  const disposition = headers["content-disposition"] ?? "";
  const encoded = /filename\*=UTF-8''(.*)$/.exec(disposition)?.[1];
  const fileName = encoded ? decodeURIComponent(encoded) : /filename="(.*?)"/.exec(disposition)?.[1];
  saveBlob(new Blob([body]), fileName ?? fallbackName);
}

/** A click listener for a link to a file: it downloads, and the page stays where it is. */
export function downloadInPlace(event: MouseEvent): void {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  void ask((event.currentTarget as HTMLAnchorElement).hash.slice(1)).then(({ value, problem }) => {
    if (value) saveReply(value, "download");
    else session.notify({ level: "error", text: problem.message });
  });
}
