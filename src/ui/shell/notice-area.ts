import { html, nothing, type TemplateResult } from "lit";
import { hasLinksIn } from "../../core/config/lookup";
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
  const spec = session.running?.backend.spec;
  const hasSeveralTables = databases.length > 1 || reports.flatMap(({ tables }) => tables).length > 1;
  const mayCombine = reports.length > 0 && hasSeveralTables;
  const links = later(
    [],
    () => import("../links/link-notices"),
    () => html`<loupe-link-notices></loupe-link-notices>`,
  );
  const stacks = later(
    [],
    () => import("../importing/stack-notices"),
    () => html`<loupe-stack-notices></loupe-stack-notices>`,
  );
  return html`<div class="notices">
    ${banners} ${session.notices.map(notice)} ${reports.length > 0 ? imports : nothing}
    ${mayCombine || reports.some(({ tables }) => tables[0]?.stackedBy) ? stacks : nothing}
    ${mayCombine || (spec && hasLinksIn(spec)) ? links : nothing}
  </div>`;
}
