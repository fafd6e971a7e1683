import { isJavaScript, type OwnScript } from "../../templates/own-scripts";
import { datasetteManager } from "../plugins/datasette-manager";
import { addressOfText, fetchScript, policyAllows, reportUnloaded } from "../plugins/script-address";
import { fileAddress } from "../widgets/site-links";
import { redeclarable } from "./declarations";
import { ScriptVisit } from "./script-visit";

/** The address in `import … from "/static/a.js"` or `import("./a.js")`. */
const IMPORTED_PATH = /(?<=\b(?:from|import)\s*\(?\s*["'])\.{0,2}\/[^"']*/g;

/** A script, and the empty element that stands for it in the page. Its `src` is a whole address, and has been vetted. */
export type Placed = [place: Element, script: OwnScript];

let modulesRun = 0;
/** The scripts of two visits must not be watched at once. */
let lastVisit: Promise<unknown> = Promise.resolve();

const isModule = ({ attributes }: OwnScript): boolean => attributes.type?.toLowerCase() === "module";
const isDeferred = (script: OwnScript): boolean =>
  isModule(script) || ("src" in script.attributes && "defer" in script.attributes);

/** Where the browser can run it from, once more. */
async function addressOf(script: OwnScript): Promise<string> {
  const { src, integrity } = script.attributes;
  const isDirect = src !== undefined && policyAllows(src);
  // A module runs once for each address.
  if (isDirect && isModule(script)) return `${src}#${++modulesRun}`;
  // Another host need not let its script be read.
  if (isDirect && new URL(src).origin !== location.origin) return src;
  const source = src === undefined ? script.text : await fetchScript(src, integrity);
  // Text has no address of its own for a path to start from.
  const whole = (path: string): string =>
    new URL(src ? path : fileAddress(path), src ?? document.baseURI).href;
  if (isModule(script)) return addressOfText(source.replace(IMPORTED_PATH, whole));
  const { text, names } = redeclarable(source);
  if (isDirect && text === source) return src;
  // Each starts afresh, and one such as `name` or `status` stops being the window's.
  for (const name of names) Reflect.defineProperty(window, name, { value: undefined, writable: true });
  return addressOfText(text);
}

function elementFor({ attributes }: OwnScript): HTMLScriptElement {
  const element = document.createElement("script");
  for (const [name, value] of Object.entries(attributes))
    if (/^(?!on|src$)[a-z][\w-]*$/.test(name)) element.setAttribute(name, value);
  return element;
}

async function run([place, script]: Placed, visit: ScriptVisit): Promise<void> {
  const element = elementFor(script);
  visit.elements.add(element);
  try {
    element.src = await addressOf(script);
    if (element.src.startsWith("blob:")) element.removeAttribute("integrity");
    if (!place.isConnected) return;
    await new Promise((loaded, failed) => {
      [element.onload, element.onerror] = [loaded, failed];
      place.replaceWith(element);
    });
  } catch {
    reportUnloaded(script.attributes.src ?? "A template's module");
  } finally {
    URL.revokeObjectURL(element.src);
  }
}

async function runInOrder(placed: Placed[], left: AbortSignal): Promise<void> {
  // Data, such as JSON, which the others may read.
  for (const [place, script] of placed.filter(([, one]) => !isJavaScript(one)))
    place.replaceWith(Object.assign(elementFor(script), { text: script.text }));
  const code = placed.filter(([, one]) => isJavaScript(one) && !("nomodule" in one.attributes));
  const visit = new ScriptVisit(left);
  for (const one of code.sort(([, a], [, b]) => Number(isDeferred(a)) - Number(isDeferred(b)))) {
    const { attributes } = one[1];
    if (left.aborted) return;
    // Such as a counter of visits, whose host may be slow.
    if ("async" in attributes && "src" in attributes) void run(one, visit);
    else await visit.watching(() => Promise.race([run(one, visit), whenAborted(left)]));
  }
  if (!left.aborted) await visit.start(datasetteManager);
}

const whenAborted = (signal: AbortSignal): Promise<unknown> =>
  new Promise((resolve) => signal.addEventListener("abort", resolve));

/** Runs a page's own scripts in the order that a browser would. @param left Aborted when the page goes. */
export function runScripts(placed: Placed[], left: AbortSignal): Promise<unknown> {
  return (lastVisit = lastVisit.then(() => runInOrder(placed, left)).catch(reportError));
}
