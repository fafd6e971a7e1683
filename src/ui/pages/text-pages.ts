import { html, nothing, type TemplateResult } from "lit";
import type { Problem } from "../../core/errors";
import { databasePath, Href } from "../../core/href";
import type { IntrospectionPage, SchemaPage } from "../../core/pages/load-page";
import { parseRoute } from "../../core/routes";
import { errorBox, noticeBox } from "../components/notice";
import "../components/stored-files";
import { link, navigate } from "../navigation";

export function introspectionPage({ name, json }: IntrospectionPage): TemplateResult {
  return html`<div class="page narrow">
    <header class="cluster">
      <h1>/-/${name}</h1>
      <a class="button push" href=${link(`/-/${name}.json`)}>JSON</a>
    </header>
    <pre class="code-block">${json}</pre>
  </div>`;
}

export function schemaPage({ schemas }: SchemaPage): TemplateResult {
  const sections = schemas
    .filter(({ schema }) => schema)
    .map(({ database, table, schema }) => {
      return html`<h2>${table ?? database}</h2>
        <pre class="code-block">${schema}</pre>`;
    });
  return html`<div class="page narrow">
    <h1>Schema</h1>
    ${sections}
  </div>`;
}

export function storagePage(): TemplateResult {
  return html`<div class="page narrow">
    <header class="stack">
      <h1>Stored in this browser</h1>
      <p class="soft">
        These stay on this device, and open with no network. A browser may clear them when its disk is nearly
        full.
      </p>
    </header>
    <loupe-stored-files full></loupe-stored-files>
  </div>`;
}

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
  const title = wasCancelled
    ? "Cancelled"
    : problem.status === 404
      ? "Not found"
      : "This page cannot be shown";
  return html`<div class="page narrow">
    <h1>${title}</h1>
    ${wasCancelled ? noticeBox({ level: "info", text: "Loading was cancelled.", action: retry }) : errorBox(problem.message, mayPass ? retry : undefined)}
    <div class="cluster">
      ${address.pairs.length > 0 ? html`<a class="button" href=${link(address.path)}>Remove the filters and options</a>` : nothing}
      ${database !== undefined && table !== undefined ? html`<a class="button" href=${link(databasePath(database))}>Go to ${database}</a>` : nothing}
      <a class="button" href=${link("/")}>Go to the start</a>
    </div>
  </div>`;
}
