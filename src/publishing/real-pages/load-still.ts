import { Href } from "../../core/addresses/href";
import { parseRoute } from "../../core/addresses/routes";
import { aboutOf, own } from "../../core/config/lookup";
import type { Outcome } from "../../core/errors";
import { cssClass } from "../../core/formats/css-class";
import { pageClasses } from "../../core/pages/body-classes";
import type { Page } from "../../core/pages/load-page";
import { reportNameIn } from "../../core/reports/address";
import { matchPath } from "../../dispatch/routes";
import type { Subject } from "../../templates/names";
import type { Choice, SiteTemplates } from "../../templates/site-templates";
import type { OpenedLocally } from "../open-locally";
import type { Log } from "../workshop";
import { databaseStill, homeStill, type FactsOf } from "./catalog-stills";
import { reportStill } from "./report-still";
import { queryStill, rowStill, tableStill, unreadStill, type Rows } from "./row-stills";
import type { Draw } from "./still";
import { templatedStill } from "./templated-still";

/** The site as an anonymous visitor has it. It holds only the public copies and config, so a still can show no more. */
export interface Visitor extends OpenedLocally {
  templates: SiteTemplates;
  factsOf: FactsOf;
  /** The addresses that have met their time limit. */
  tooSlow: Set<string>;
  siteUrl?: string;
  log: Log;
}

/** Asks for a page or a query's rows. An address that has met its time limit once is not waited for again. */
async function inTime<T>(
  { tooSlow, log }: Visitor,
  address: string,
  ask: () => Promise<Outcome<T>>,
): Promise<Outcome<T> | undefined> {
  if (tooSlow.has(address)) return undefined;
  const outcome = await ask();
  if (outcome.problem?.cause !== "time") return outcome;
  tooSlow.add(address);
  log.warn(
    `${address} met its time limit, so its rows are not written into the site's pages. A visitor's browser will try it again. If it needs longer, raise the sql_time_limit_ms setting.`,
  );
  return undefined;
}

/** The page of a table or a view whose rows could not be had. */
function withoutRows({ instance }: Visitor, href: Href): Draw | undefined {
  const { database = "", table, key } = parseRoute(href) ?? {};
  const found = instance.find(database);
  return table !== undefined && key === undefined && found?.allows("view-table", table)
    ? unreadStill(table, aboutOf(found.tableConfig(table), found.config, instance.config))
    : undefined;
}

/** The rows of a table's or a query's page. */
async function rowsOf(visitor: Visitor, page: Page, address: string): Promise<Rows | undefined> {
  if (page.kind === "table") return page;
  if (page.kind !== "query" || page.canned?.writes) return undefined;
  return (await inTime(visitor, address, () => visitor.dispatcher.ask("queryResult", address)))?.value;
}

async function builtInStill(visitor: Visitor, page: Page, href: Href): Promise<Draw | undefined> {
  const { factsOf, dispatcher, siteUrl } = visitor;
  switch (page.kind) {
    case "instance":
      return homeStill(page, dispatcher.config, factsOf);
    case "database":
      return databaseStill(page, factsOf);
    case "table": {
      const isWhole = href.pairs.length === 0 && !page.query && !page.isFiltered;
      return tableStill(page, isWhole ? factsOf(page.database, page.table).rows : undefined, siteUrl);
    }
    case "query":
      return queryStill(page, await rowsOf(visitor, page, href.toString()));
    case "row":
      return rowStill(page);
    default:
      return undefined;
  }
}

function loadReport(visitor: Visitor, name: string): Promise<Draw> | undefined {
  const { dispatcher, log } = visitor;
  const report = own(dispatcher.config.reports, name);
  return (
    report &&
    reportStill(name, report, dispatcher, async ({ title, address }) => {
      const { value: page, problem } =
        (await inTime(visitor, address, () => dispatcher.ask("page", address))) ?? {};
      if (problem && !problem.cause)
        log.warnOfDifference(`In the report ${name}, “${title}” will not show. ${problem.message}`);
      return page && (await rowsOf(visitor, page, address))?.grid;
    })
  );
}

async function dressed(
  { templates }: Visitor,
  choice: Choice,
  subject: Subject,
  href: Href,
  builtIn?: Draw,
): Promise<Draw | undefined> {
  const drawn = await templates.render(choice, subject, href);
  // Liquid's relative addresses start from the app's folder, and Jinja's from the page, as on Datasette.
  const page = choice.language === "jinja" ? href.toString() : undefined;
  return "markup" in drawn ? templatedStill(drawn, templates, page, builtIn) : undefined;
}

/** A template that fails around a page costs only its look, as in the app. */
async function withTemplate(
  visitor: Visitor,
  subject: Subject,
  href: Href,
  builtIn: Draw,
): Promise<Draw | undefined> {
  const choice = await visitor.templates.around(subject);
  return choice ? dressed(visitor, choice, subject, href, builtIn).catch(() => builtIn) : builtIn;
}

/** The page at a Datasette path. Undefined if it is missing, private or a plugin's. Throws if its own template fails. */
export async function loadStill(visitor: Visitor, address: string): Promise<Draw | undefined> {
  const { dispatcher, templates } = visitor;
  const href = Href.parse(address);
  if (dispatcher.registered.routes.some(({ value }) => matchPath(value.path, href.path))) return undefined;
  const reportName = href.path === "/" ? dispatcher.config.home_report : reportNameIn(href.path);
  // The views of a report's still are not filtered.
  const report =
    reportName !== undefined && href.pairs.length === 0 && (await loadReport(visitor, reportName));
  if (report) return withTemplate(visitor, { kind: "other" }, href, report);

  const outcome = await inTime(visitor, address, () => dispatcher.ask("page", address));
  if (!outcome) return withoutRows(visitor, href);
  const { value: page, problem } = outcome;
  const custom = problem?.status === 404 && (await templates.customPage(href));
  if (custom) return dressed(visitor, custom, { kind: "other" }, href);
  const builtIn = page && (await builtInStill(visitor, page, href));
  const draw =
    builtIn && (await withTemplate(visitor, "about" in page ? page : { kind: "other" }, href, builtIn));
  if (!draw) return undefined;
  const classes = pageClasses(page, cssClass);
  return (links) => {
    const still = draw(links);
    return { ...still, bodyClasses: [...classes, ...still.bodyClasses] };
  };
}
