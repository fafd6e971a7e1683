import { html, type TemplateResult } from "lit";
import type { Href } from "../../core/addresses/href";
import { RequestError } from "../../core/errors";
import { reportNameIn, REPORTS_PATH } from "../../core/reports/address";
import type { Dispatcher } from "../../dispatch/dispatcher";
import { findReport, listReports, titleOf, type Report } from "./kept-reports";
import { reportsPage } from "./report-list";

/** A page that is ready to show. */
export interface Drawn {
  title: string;
  drawn: TemplateResult;
}

/** The report that an address names, or undefined if it is not a report's. */
export async function reportAt(href: Href, dispatcher: Dispatcher): Promise<Report | undefined> {
  const isHome = href.path === "/";
  const name = isHome ? dispatcher.config.home_report : reportNameIn(href.path);
  // A visitor who is kept out of the site gets its usual refusal.
  if (name === undefined || !(await dispatcher.gatekeeper.allowed("view-instance"))) return undefined;
  const report = await findReport(name);
  if (report) return report;
  if (!isHome)
    throw new RequestError(
      `There is no report called ${name}. One that was written in a browser stays in that browser until its site is published.`,
      404,
    );
  const text = `The config's home_report names ${name}, but there is no report of that name.`;
  dispatcher.environment.notify({ level: "warning", text, isPassing: true });
  return undefined;
}

/** A report, its editor or the list of reports. Undefined for any other address. */
export async function loadReport(href: Href, dispatcher: Dispatcher): Promise<Drawn | undefined> {
  if (href.path.replace(/\/$/, "") === REPORTS_PATH && (await dispatcher.gatekeeper.allowed("view-instance")))
    return { title: "Reports", drawn: reportsPage(await listReports()) };
  const report = await reportAt(href, dispatcher);
  if (!report) return undefined;
  const title = titleOf(report);
  if (href.flag("_edit")) {
    await import("./report-editor");
    return {
      title,
      drawn: html`<loupe-report-editor .report=${report} .href=${href}></loupe-report-editor>`,
    };
  }
  await import("./report-page");
  return { title, drawn: html`<loupe-report-page .report=${report} .href=${href}></loupe-report-page>` };
}
