import { html, nothing, type TemplateResult } from "lit";
import { until } from "lit/directives/until.js";
import { reportPath, REPORTS_PATH } from "../../core/reports/address";
import { link } from "../navigation";
import { SITE_BASE } from "../site-address";
import { listReports, titleOf, type Report, type Reports } from "./kept-reports";
import "./report-list.css";

function card(report: Report, search?: string): TemplateResult {
  const path = link(reportPath(report.name));
  const { description } = report.config;
  return html`<li>
    <a href=${search === undefined ? path : SITE_BASE.pathname + search + path}>${titleOf(report)}</a>
    ${description ? html`<p class="soft">${description}</p>` : nothing}
    ${report.saved ? html`<small class="soft">Kept in this browser</small>` : nothing}
  </li>`;
}

/** Each opens with the files that it was written on. */
const cardsElsewhere = ({ elsewhere }: Reports): TemplateResult[] =>
  elsewhere.map((saved) => card({ ...saved, saved }, saved.search));

function section(heading: unknown, cards: TemplateResult[]): unknown {
  if (cards.length === 0) return nothing;
  return html`<section class="stack report-list">
    ${heading}
    <ul class="plain-list">
      ${cards}
    </ul>
  </section>`;
}

/** For the home page, or for a database's page, which gives its path: the reports on that data. */
export function reportsSection(database = ""): unknown {
  const heading = html`<h2><a href=${link(REPORTS_PATH)}>Reports</a></h2>`;
  const cards = ({ here }: Reports): TemplateResult[] =>
    here
      .filter(({ config }) => !database || config.body.includes(`${database}/`))
      .map((report) => card(report));
  return until(listReports().then((reports) => section(heading, cards(reports))));
}

/** For the start page, where nothing is open. */
export function keptReportsSection(): unknown {
  return until(
    listReports().then((reports) => section(html`<h2>Your reports</h2>`, cardsElsewhere(reports))),
  );
}

export function reportsPage(reports: Reports): TemplateResult {
  return html`<div class="page narrow">
    <header class="stack">
      <h1>Reports</h1>
      <p class="soft">
        A report puts your words beside live tables, charts and maps. To start one, open a view and choose Add
        to a report.
      </p>
    </header>
    ${section(
      nothing,
      reports.here.map((report) => card(report)),
    )}
    ${section(html`<h2>On other data</h2>`, cardsElsewhere(reports))}
  </div>`;
}
