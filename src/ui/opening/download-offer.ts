import type { TemplateResult } from "lit";
import { Href } from "../../core/addresses/href";
import { parseRoute } from "../../core/addresses/routes";
import type { Problem } from "../../core/errors";
import { formatBytes } from "../../sources/notices";
import { addressKey } from "../../worker/protocol";
import { navigate } from "../navigation";
import { downloadAndKeep } from "./file-actions";
import { session } from "../session/session";
import { errorBox, noticeBox } from "../widgets/notice";

/** Says what a view would have to download, and offers to. */
export function downloadOffer(href: string, { download, message }: Problem): TemplateResult {
  const address = Href.parse(href);
  const found = session.opened.databases.find(({ source }) => source.name === parseRoute(address)?.database);
  if (!found || !("remote" in found.source)) return errorBox(message);
  const { name, remote } = found.source;
  if (download) {
    const size = formatBytes(download.bytes);
    const run = (): void => {
      session.running!.backend.update({ agreedTo: [addressKey(address)] });
      navigate(href);
    };
    const text = `This host cannot send part of a file, so these rows need ${size} of ${name}. What is fetched is kept in this browser.`;
    return noticeBox({ level: "warning", text, action: { label: `Download ${size}`, run } });
  }
  const size = formatBytes(remote.size);
  const sorts = address.pairs.some(([key]) => /^_sort(_desc)?$/.test(key));
  const text = `This ${sorts ? "sort" : "view"} has to read the whole table, so it needs all of ${name}: ${size}. It is then kept in this browser.`;
  const run = (): void => void downloadAndKeep(name, found.downloadAll!, true);
  return noticeBox({ level: "warning", text, action: { label: `Download ${size}`, run } });
}
