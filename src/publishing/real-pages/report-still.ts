import { Href } from "../../core/addresses/href";
import { aboutOf } from "../../core/config/lookup";
import type { ReportConfig } from "../../core/config/schema";
import type { Grid } from "../../core/pages/cells";
import { partsOf, type ReportView } from "../../core/reports/body";
import type { Dispatcher } from "../../dispatch/dispatcher";
import { stripTags } from "../../templates/jinja/strip-tags";
import { creditsMarkup, plainDescription } from "./about";
import { cleanMarkup } from "./clean-markup";
import { cellMarkup, gridMarkup } from "./grid";
import type { Links } from "./links";
import { markup, type Markup } from "./markup";
import type { Draw } from "./still";

const ROWS_IN_A_VIEW = 12;

function viewMarkup({ title, address }: ReportView, grid: Grid | undefined, links: Links): Markup {
  const panel = Href.parse(address).get("_panel");
  const isFigure = !panel && grid?.rows.length === 1 && grid.columns.length === 1;
  const content = isFigure
    ? markup`<p class="still-figure">${cellMarkup(grid.rows[0]!.cells[0]!, links, false, grid.columns[0]!.isQuantity)}</p>`
    : grid && gridMarkup({ ...grid, rows: grid.rows.slice(0, ROWS_IN_A_VIEW) }, title, links);
  const isCut = grid && grid.rows.length > ROWS_IN_A_VIEW;
  return markup`<still-report-view><figure class="report-view"><figcaption>${title}</figcaption><a class="report-explore" href="${links.to(address)}">Explore</a>
<div class="report-content ${isFigure ? "is-short" : "still-view"}">${content}</div>${isCut && markup`<p class="report-note soft">The first ${String(ROWS_IN_A_VIEW)} rows.</p>`}</figure></still-report-view>`;
}

/** A report's text, with each view as the figures behind it. */
export async function reportStill(
  name: string,
  report: ReportConfig,
  { config, contacts }: Dispatcher,
  gridOf: (view: ReportView) => Promise<Grid | undefined>,
): Promise<Draw> {
  const about = aboutOf(report, config);
  const parts = partsOf(report.body);
  const grids = new Map<ReportView, Grid | undefined>();
  for (const view of parts.flatMap((part) => ("views" in part ? part.views : [])))
    grids.set(view, await gridOf(view));
  const title = about.title ?? name;
  const lede = plainDescription(about);
  const text = stripTags(parts.map((part) => ("html" in part ? part.html : "")).join(" "));
  return (links) => {
    const cleaning = { links, mayLoad: (url: string) => contacts.mayContact(url), isOwnCss: () => false };
    const drawn = parts.map((part) =>
      "html" in part
        ? markup`<div class="report-text prose">${cleanMarkup(part.html, cleaning)}</div>`
        : markup`<div class="report-row">${part.views.map((view) => viewMarkup(view, grids.get(view), links))}</div>`,
    );
    return {
      title,
      description: lede || text || [...grids.keys()].map((view) => view.title).join(", "),
      bodyClasses: ["report-page"],
      content: markup`<still-report><article class="report"><header class="report-head"><h1>${title}</h1>
${lede && markup`<p class="report-lede">${lede}</p>`}<div class="report-actions still-buttons"></div></header>
${Boolean(report.facets?.length) && markup`<div class="still-report-filters"></div>`}${drawn}${creditsMarkup(about)}</article></still-report>`,
    };
  };
}
