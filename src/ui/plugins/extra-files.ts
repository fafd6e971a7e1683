import type { ExtraFile } from "../../sources/config/customisations";
import { toExtraFile } from "../../sources/config/customisations";
import type { ParsedRequest } from "../../dispatch/request";
import type { Dispatcher } from "../../dispatch/dispatcher";
import { session } from "../session/session";
import { SITE_BASE } from "../site-address";
import { restoreScriptPlugins } from "./datasette-manager";
import { addressOfText, fetchScript, policyAllows, reportUnloaded } from "./script-address";

const added = new Map<string, Promise<void>>();

function add(element: HTMLElement, { url, sri }: ExtraFile): Promise<void> {
  if (sri) Object.assign(element, { integrity: sri, crossOrigin: "anonymous" });
  return new Promise((resolve, reject) => {
    element.onload = () => resolve();
    element.onerror = () => reject(new Error(url));
    document.head.append(element);
  });
}

function addStyle(file: ExtraFile): Promise<void> {
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href: file.url });
  link.dataset.extra = "";
  return add(link, file);
}

async function addScript(file: ExtraFile): Promise<void> {
  const script = Object.assign(document.createElement("script"), file.module ? { type: "module" } : {});
  if (policyAllows(file.url)) return add(Object.assign(script, { src: file.url }), file);
  const src = addressOfText(await fetchScript(file.url, file.sri));
  return add(Object.assign(script, { src }), { url: file.url });
}

function addOnce(file: ExtraFile, load: (file: ExtraFile) => Promise<void>): Promise<void> {
  if (!added.has(file.url))
    added.set(
      file.url,
      load(file).catch(() => reportUnloaded(file.url)),
    );
  return added.get(file.url)!;
}

/** Adds the config's style sheets and scripts, and those that plugins want for this page. Each stays once added. */
export async function addExtraFiles(dispatcher: Dispatcher, request: ParsedRequest): Promise<void> {
  restoreScriptPlugins(dispatcher);
  const { database, table } = request.route ?? {};
  const fromPlugins = async (hook: "extraCssUrls" | "extraJsUrls"): Promise<ExtraFile[]> =>
    (await dispatcher.registry.items(hook, { request, database, table })).map(({ value }) =>
      toExtraFile(value, SITE_BASE.href),
    );
  const { css, js } = session.running!.customisations;
  await Promise.all([...css, ...(await fromPlugins("extraCssUrls"))].map((file) => addOnce(file, addStyle)));
  // One after another, since a script may need the one before it.
  for (const file of [...js, ...(await fromPlugins("extraJsUrls"))]) await addOnce(file, addScript);
}
