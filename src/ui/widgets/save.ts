import { saveBlob } from "../../common/save-blob";
import type { Reply } from "../../core/formats/reply";
import { ask } from "../session/api";
import { session } from "../session/session";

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
