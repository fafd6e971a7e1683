import type { TemplateResult } from "lit";
import { attempt, type Outcome, type Problem } from "../../core/errors";
import { loadChartPanel } from "../../plugins/builtin/charts";
import type { CustomPage } from "../../plugins/public";
import type { ParsedRequest } from "../../dispatch/request";
import type { Dispatcher } from "../../dispatch/dispatcher";
import { CANCELLED } from "../../worker/cancelled";
import type { CallOptions } from "../../worker/lane";
import { navigate } from "../navigation";
import { toNode } from "../plugins/content";
import { hasExtraFiles, isCustomised } from "../session/customised";
import { session, type Running } from "../session/session";
import { soleTable } from "../../core/pages/sole-table";
import { currentRealPage } from "../site-address";
import type { Dressed, Templates } from "../templates/templates";
import { isEmbedded } from "./embedded";
import { drawView } from "./views";
import type { View } from "../pages/view";

export interface Shown extends Dressed {
  drawn: TemplateResult;
  onShown?: () => void;
}

const OWN_PAGES = new Map<string, View>([
  ["/-/storage", { kind: "storage" }],
  ["/-/publish", { kind: "publish" }],
  ["/-/logout", { kind: "logout" }],
]);

const templatesByRunning = new WeakMap<Running, Promise<Templates>>();

/** Undefined at once for a site that has none, which so never loads their code. */
function templatesOf(running: Running): Promise<Templates> | undefined {
  if (running.customisations.templates.length === 0) return undefined;
  const load = async (): Promise<Templates> =>
    new (await import("../templates/templates")).Templates(running);
  if (!templatesByRunning.has(running)) templatesByRunning.set(running, load());
  return templatesByRunning.get(running);
}

const customView = ({ title, content }: CustomPage): View => ({
  kind: "custom",
  title: String(title),
  content: toNode(content),
});

function redirect(path: string): Outcome<View> {
  navigate(path, { replace: true });
  return { problem: CANCELLED };
}

async function findView(
  dispatcher: Dispatcher,
  request: ParsedRequest,
  address: string,
  options: CallOptions<number>,
): Promise<Outcome<View>> {
  const { href } = request;
  if (/#(.*&)?g\.mark=/.test(address))
    return redirect((await import("../plugins/vega-links")).withChartArguments(address));
  if (isEmbedded(address))
    return {
      value: {
        kind: "embed",
        ...(await (await import("../reports/embed-page")).loadEmbed(href, dispatcher)),
      },
    };
  const routed = await dispatcher.route(request, options.signal);
  if (routed && "page" in routed) return { value: customView(routed.page) };
  if (routed && "redirect" in routed) return redirect(routed.redirect);
  const own = href.path === "/-/login" ? ({ kind: "login", href } as const) : OWN_PAGES.get(href.path);
  if (own && !routed) return { value: own };
  const { reports, home_report: homeReport } = dispatcher.config;
  const mayBeReport = href.path === "/" ? homeReport !== undefined : href.path.startsWith("/-/reports");
  const report =
    !routed && mayBeReport && (await (await import("../reports/load-report")).loadReport(href, dispatcher));
  if (report) return { value: { kind: "report", ...report } };
  const help = routed ? null : /^\/-\/help(?:\/(\w+))?$/.exec(href.path);
  const helpPage = help && (await import("../pages/help-page")).helpPage(help[1]);
  if (helpPage) return { value: customView(helpPage) };
  const isLocked = session.running?.manifest?.lock !== undefined;
  if (!routed && !session.hasDatabases && !isLocked && !href.path.startsWith("/-/"))
    return { value: { kind: "start" } };
  if (routed || request.route?.format)
    return (await import("../pages/file-page")).loadFilePage(href, options, routed?.reply);
  const outcome = await dispatcher.ask("page", request, { signal: options.signal });
  // An address with no path asks only for the file. `#/` still asks for the list.
  const mayLand =
    !reports &&
    !location.hash &&
    !currentRealPage() &&
    session.running?.customisations.templates.length === 0;
  const landing = mayLand && !options.signal?.aborted && soleTable(outcome.value);
  return landing ? redirect(landing) : outcome;
}

async function viewOfProblem(
  dispatcher: Dispatcher,
  request: ParsedRequest,
  href: string,
  problem: Problem,
): Promise<View> {
  const context = { request, status: problem.status, message: problem.message };
  const hooks =
    problem.cause === "cancelled"
      ? []
      : problem.status === 403
        ? ["forbidden", "handleException"]
        : ["handleException"];
  for (const hook of hooks) {
    const [handled] = await dispatcher.registry.collect(hook, context);
    if (handled) return customView(handled.value as CustomPage);
  }
  return { kind: "error", href, problem };
}

export async function loadView(address: string, options: CallOptions<number>): Promise<Shown> {
  const { signal } = options;
  const dispatcher = await session.whenOpen();
  const request = dispatcher.parse(address);
  const running = session.running!;
  // Its code is fetched while the rows are, so that it can ask its first question before they are painted.
  if (request.href.get("_panel") === "chart") loadChartPanel().catch(() => undefined);
  const extras =
    hasExtraFiles(running) &&
    import("../plugins/extra-files").then(({ addExtraFiles }) => addExtraFiles(dispatcher, request));

  const found = await attempt(() => findView(dispatcher, request, address, options)).catch(() => ({
    problem: CANCELLED,
    value: undefined,
  }));
  const outcome = found.value ?? found;
  const viewOf = (problem: Problem): Promise<View> => viewOfProblem(dispatcher, request, address, problem);
  const templates = isEmbedded(address) ? undefined : await templatesOf(running);
  const { view, templated }: Dressed = (await templates?.dress(outcome, {
    href: request.href,
    signal,
    viewOf,
  })) ?? {
    view: outcome.value ?? (await viewOf(outcome.problem)),
  };
  const onShown = (): void => {
    if (isCustomised(running))
      void import("./page-events").then(({ announcePage }) => announcePage(view, address, extras, signal));
  };
  const loaded = await attempt(() => drawView(view));
  if (loaded.value) return { view, drawn: loaded.value, templated, onShown };
  const stale: View = {
    kind: "error",
    href: address,
    problem: {
      status: 502,
      message: "Part of the app did not load. Check your connection, and reload the page.",
    },
  };
  return { view: stale, drawn: await drawView(stale) };
}
