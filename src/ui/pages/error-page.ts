import { html, nothing, type TemplateResult } from "lit";
import type { Problem } from "../../core/errors";
import { databasePath, Href } from "../../core/addresses/href";
import { parseRoute } from "../../core/addresses/routes";
import { later } from "../widgets/later";
import { errorBox, noticeBox } from "../widgets/notice";
import { link, navigate } from "../navigation";
import { session } from "../session/session";

const TITLES: Record<number, string> = { 403: "This is private", 404: "Not found", 499: "Cancelled" };

export interface ErrorPage {
  kind: "error";
  href: string;
  problem: Problem;
}

export function errorPage({ href, problem }: ErrorPage): TemplateResult {
  const address = Href.parse(href);
  const { database, table } = parseRoute(address) ?? {};
  const retry = { label: "Try again", run: () => navigate(href) };
  const wasCancelled = problem.cause === "cancelled";
  const mayPass = problem.status > 500 || problem.cause === "time";
  const asksFirst = problem.cause === "bytes";
  const title = asksFirst ? "This needs a download" : (TITLES[problem.status] ?? "This page cannot be shown");
  const offer = (): unknown =>
    later(
      [href, problem],
      () => import("../opening/download-offer"),
      ({ downloadOffer }) => downloadOffer(href, problem),
    );
  // What is private is absent from the public copy, so it may well be "not found".
  const tokenMayHelp =
    [403, 404].includes(problem.status) && session.running?.manifest?.lock && !session.dispatcher?.actor;
  const signIn = later(
    [href],
    () => import("../access/access-pages"),
    ({ loginForm }) =>
      html`<h2>Sign in</h2>
        ${loginForm(href)}`,
  );
  return html`<div class="page narrow">
    <h1>${title}</h1>
    ${wasCancelled ? noticeBox({ level: "info", text: "Loading was cancelled.", action: retry }) : asksFirst ? offer() : errorBox(problem.message, mayPass ? retry : undefined)}
    <div class="cluster">
      ${address.pairs.length > 0 ? html`<a class="button" href=${link(address.path)}>Remove the filters and options</a>` : nothing}
      ${database !== undefined && table !== undefined ? html`<a class="button" href=${link(databasePath(database))}>Go to ${database}</a>` : nothing}
      <a class="button" href=${link("/")}>Go to the start</a>
    </div>
    ${tokenMayHelp ? signIn : nothing}
  </div>`;
}
