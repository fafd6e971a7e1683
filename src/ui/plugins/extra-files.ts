import type { ExtraFile } from "../../sources/config/customisations";
import { toExtraFile } from "../../sources/config/customisations";
import type { ParsedRequest } from "../../dispatch/request";
import type { Dispatcher } from "../../dispatch/dispatcher";
import { SITE_BASE } from "../session/services";
import { session } from "../session/session";
import { restoreScriptPlugins } from "./datasette-manager";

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
  if (new URL(file.url).origin === location.origin)
    return add(Object.assign(script, { src: file.url }), file);
  // The page's policy allows no script from another host, so that no slip elsewhere can load one.
  const response = await fetch(file.url, { integrity: file.sri });
  if (!response.ok) throw new Error(file.url);
  const src = URL.createObjectURL(new Blob([await response.arrayBuffer()], { type: "text/javascript" }));
  return add(Object.assign(script, { src }), { url: file.url });
}

function addOnce(file: ExtraFile, load: (file: ExtraFile) => Promise<void>): Promise<void> {
  const report = (): void => {
    const causes = `its address${file.sri ? ", its sri hash" : ""}, and that another host allows cross-origin reads (CORS)`;
    session.notify({ level: "error", text: `${file.url} did not load. Check ${causes}.` });
  };
  if (!added.has(file.url)) added.set(file.url, load(file).catch(report));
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
