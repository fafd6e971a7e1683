import { html, nothing, type TemplateResult } from "lit";
import type { Notice } from "../../sources/notices";
import { later } from "../widgets/later";
import { noticeBox } from "../widgets/notice";
import { session } from "../session/session";

function notice(one: Notice): TemplateResult {
  const origin = one.tokenWantedBy;
  const form =
    origin &&
    later(
      [origin],
      () => import("../access/token-form"),
      ({ bearerForm }) => bearerForm(origin),
    );
  const stale = one.mayBeStale;
  const action = stale
    ? {
        label: "Download it again",
        run: () => void import("../opening/file-actions").then(({ refreshStored }) => refreshStored(stale)),
      }
    : one.action;
  return noticeBox({ ...one, action }, () => session.dismiss((other) => other === one), form);
}

/** What stands above every page: working copies, notices, and how files were imported. */
export function noticeArea(): TemplateResult {
  const { databases, reports } = session.opened;
  const banners = databases
    .filter(({ copy }) => copy)
    .map((database) =>
      later(
        [database],
        () => import("../writing/copy-banner"),
        () => html`<loupe-copy-banner .database=${database}></loupe-copy-banner>`,
      ),
    );
  const imports = later(
    [reports],
    () => import("../importing/import-reports"),
    () => html`<loupe-import-reports .reports=${reports}></loupe-import-reports>`,
  );
  return html`<div class="notices">
    ${banners} ${session.notices.map(notice)} ${reports.length > 0 ? imports : nothing}
  </div>`;
}
