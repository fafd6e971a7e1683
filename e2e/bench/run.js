import { cpus, totalmem } from "node:os";
import { chromium } from "@playwright/test";
import { launchOptions } from "../support/chromium.js";
import { Host } from "../support/host.js";
import { cold, warm } from "./answers.js";
import { chart, click, first, large, paging } from "./clicks.js";
import { cornersLarge, exportsLarge } from "./corners-large.js";
import { corners, cornersOfArticles, cornersPublished } from "./corners.js";
import { FOLDER, installPeers } from "./inputs.js";
import { drop, firstLoad, importing, preview, start } from "./opening.js";
import { published, publishedLarge, publishedParquet } from "./published.js";
import { publishFromPage, realPage } from "./publishing.js";
import { ms, report } from "./report.js";
import { reportFilter } from "./reports.js";
import { drag, sidebar } from "./sidebar.js";
import { Tab } from "./tab.js";
import { adding, afterWriting, writing } from "./writing.js";

const SCENARIOS = {
  start,
  "first-load": firstLoad,
  drop,
  first,
  cold,
  warm,
  click,
  sidebar,
  drag,
  chart,
  report: reportFilter,
  paging,
  large,
  corners,
  "corners-articles": cornersOfArticles,
  "corners-large": cornersLarge,
  "exports-large": exportsLarge,
  "corners-published": cornersPublished,
  import: importing,
  preview,
  write: writing,
  "after-write": afterWriting,
  add: adding,
  published,
  "real-page": realPage,
  "download-site": publishFromPage,
  "published-large": publishedLarge,
  parquet: publishedParquet,
};

/** The parts that run Pyodide or DuckDB-Wasm. */
const NEED_PEERS = ["start", "warm", "corners", "corners-articles", "real-page", "parquet"];

async function withTab(use, address = "") {
  const tab = await Tab.open(browser, host.url + address);
  const result = await use(tab);
  await tab.close();
  return result;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SCENARIOS);
const unknown = names.find((name) => !Object.hasOwn(SCENARIOS, name));
if (unknown)
  throw new Error(`There is no part called ${unknown}. The parts are ${Object.keys(SCENARIOS).join(", ")}.`);
if (names.some((name) => NEED_PEERS.includes(name))) installPeers();
const host = await Host.start("dist", FOLDER);
const browser = await chromium.launch(launchOptions);
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Chromium ${browser.version()}\n`,
);
console.log("| Work | Loupe | Against | Ratio | Goal | |\n| --- | --- | --- | --- | --- | --- |");
let [longest, longestIn] = [0, ""];
for (const name of names) {
  const started = performance.now();
  try {
    await SCENARIOS[name]({ withTab, browser, host });
  } catch (error) {
    // The other parts are still worth their time.
    console.error(`The part ${name} failed.`, error);
    process.exitCode = 1;
    for (const context of browser.contexts()) await context.close();
  }
  const seconds = Math.round((performance.now() - started) / 1000);
  console.error(
    `The part ${name} took ${seconds} s. Each tab's longest task took, in ms: ${Tab.longestTasks.sort((a, b) => b - a)}`,
  );
  if (Tab.longestTasks[0] > longest) [longest, longestIn] = [Tab.longestTasks[0], `in \`${name}\``];
  Tab.longestTasks = [];
}
report(
  "Longest main-thread task in all of it",
  longest ? ms(longest) : "under 50 ms",
  longestIn,
  "",
  "100 ms",
  longest <= 100,
);
await browser.close();
await host.stop();
