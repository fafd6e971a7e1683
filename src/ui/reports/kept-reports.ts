import { foldText } from "../../common/fold-text";
import { own } from "../../core/config/lookup";
import type { ReportConfig } from "../../core/config/schema";
import type { SavedReport } from "../../storage/saved-reports";
import { randomId } from "../../storage/store";
import { queriesArePrivate, savedReports, whyNotKept } from "../session/kept-queries";
import { library } from "../session/services";
import { session } from "../session/session";
import { SITE_BASE } from "../site-address";

export interface Report {
  name: string;
  config: ReportConfig;
  /** Set once it has been written or changed in this browser. */
  saved?: SavedReport;
}

export interface Reports {
  /** The config's, and the browser's that are about the open data. The browser's version of a report wins. */
  here: Report[];
  elsewhere: SavedReport[];
}

/** Tells the site's other tabs of a report that has changed, by its name. */
export const reportChanges = new BroadcastChannel(`loupe:${SITE_BASE.pathname}:reports`);

const configured = (): Record<string, ReportConfig> => session.running?.dispatcher.config.reports ?? {};

export const isConfigured = (name: string): boolean => own(configured(), name) !== undefined;
export const titleOf = ({ name, config }: Report): string => config.title || name;

export async function listReports(): Promise<Reports> {
  const all = await savedReports.all();
  const fitting = all.length > 0 ? await (await import("./about-open-data")).aboutOpenData(all) : [];
  const byName = new Map<string, Report>([
    ...Object.entries(configured()).map(([name, config]) => [name, { name, config }] as const),
    ...fitting.map((saved) => [saved.name, { name: saved.name, config: saved.config, saved }] as const),
  ]);
  const here = [...byName.values()];
  return { here, elsewhere: all.filter((one) => !here.some(({ saved }) => saved === one)) };
}

export async function findReport(name: string): Promise<Report | undefined> {
  return (await listReports()).here.find((report) => report.name === name);
}

/** A report that is not kept yet, with a name that no other has. */
export async function newReport(title: string): Promise<Report> {
  const taken = new Set([
    ...Object.keys(configured()),
    ...(await savedReports.all()).map(({ name }) => name),
  ]);
  const stem = (foldText(title).match(/[\p{L}\p{N}]+/gu) ?? ["report"]).slice(0, 6).join("-");
  let name = stem;
  for (let n = 2; taken.has(name); n++) name = `${stem}-${n}`;
  return { name, config: { title, body: "" } };
}

/** The report with some keys changed, as it is to be kept. */
export function changed(
  { name, config: before, saved }: Report,
  changes: Partial<ReportConfig>,
): Required<Report> {
  const config = { ...before, ...changes };
  const isPrivate = queriesArePrivate() || saved?.isPrivate;
  return {
    name,
    config,
    saved: { id: saved?.id ?? randomId(), name, config, search: location.search, isPrivate },
  };
}

/** Returns a warning if it will not outlast the page. */
export async function keep(saved: SavedReport): Promise<string | undefined> {
  const mayStore = !saved.isPrivate || library.keepsPrivate;
  if (!(await savedReports.save(saved, mayStore)))
    return `This report ${whyNotKept(mayStore)} Download it as config to keep it.`;
  reportChanges.postMessage(saved.name);
  return undefined;
}

export async function forget(saved: SavedReport): Promise<void> {
  await savedReports.remove(saved);
  reportChanges.postMessage(saved.name);
}

/** The browser's reports on the open data, as the config key `reports`. None that was written while signed in. */
export async function keptReportsAsConfig(): Promise<Record<string, ReportConfig>> {
  const kept = (await listReports()).here.filter(({ saved }) => saved && !saved.isPrivate);
  return Object.fromEntries(kept.map(({ name, config }) => [name, config]));
}
