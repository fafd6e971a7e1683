import { readdirSync, readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { browsersWithout, GLOBALS } from "../src/tools/browsers/support.js";
import { BROWSERS, Programs } from "./support/browsers/launch.js";
import { buildDatabase, expect, test } from "./support/test.js";

const big = await buildDatabase(`create table t (id integer primary key, pad);
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 2000) insert into t select i, zeroblob(700) from n`);
const DONE = {
  large: ["ok", 8000, 8000, 8000, 1],
  link: "240 rows",
  byRange: [2_001_000],
  facet: "30 matching rows",
  menu: [false, true],
  search: "30 matching rows",
  reload: "30 matching rows",
  drop: "Ghent",
  write: "3 rows",
};
const KEPT = { isKept: true, kept: "3 rows" };

/** Serves the page that does the main job. Gives its address, and what it will have seen. */
function serveJob(host) {
  host.put("loupe.json", { settings: { max_whole_download_mb: 1 } });
  host.put("big.db", big);
  host.put("main-job.js", readFileSync("e2e/support/browsers/main-job.js"));
  const seen = new Promise((reported) => {
    host.intercept = (request, response, name) =>
      name === "report" && text(request).then((body) => (response.end(), reported(JSON.parse(body))));
  });
  return [
    host.put("job.html", '<!doctype html><body><script type="module" src="main-job.js"></script>'),
    seen,
  ];
}

for (const [name, { isInstalled, open, keepsFiles }] of Object.entries(BROWSERS)) {
  test(`the main job works in ${name}`, async ({ host }, info) => {
    test.skip(
      !isInstalled && !process.env.LOUPE_ALL_BROWSERS,
      "It is not installed. See docs/contributing.md.",
    );
    const [url, seen] = serveJob(host);
    const programs = new Programs(info.outputPath("home"));
    try {
      await open(programs, url);
      let report;
      void seen.then((value) => (report = value));
      await expect
        .poll(() => report ?? programs.output, { timeout: 100_000, intervals: [50] })
        .toBeInstanceOf(Object);
      // A later WebKit may learn to store files in a private window.
      expect(report).toEqual({ ...DONE, ...(keepsFiles || report.isKept ? KEPT : { isKept: false }) });
      expect(host.requestsFor("big.db").every(({ range }) => range)).toBe(true);
    } finally {
      await programs.stop();
    }
  });
}

/** A script that deletes every global and member that one of the oldest supported browsers lacks. */
function ageing() {
  const isMissing = (feature) => browsersWithout(feature).length > 0;
  const missing = Object.entries(GLOBALS).flatMap(([owner, members]) => [
    ...Object.keys(members).flatMap((key) => (isMissing(members[key]) ? [[owner, key]] : [])),
    ...(isMissing(members) ? [["globalThis", owner]] : []),
  ]);
  return `for (const [owner, key] of ${JSON.stringify(missing)}) {
    const name = key.startsWith("@@") ? Symbol[key.slice(2)] : key.replace(/_static$/, "");
    const holders = [globalThis[owner], owner === "Window" && globalThis];
    if (!key.endsWith("_static")) holders.push(globalThis[owner]?.prototype);
    for (const holder of holders) if (holder) Reflect.deleteProperty(holder, name);
  }
  if (AbortSignal.any || URL.canParse) throw new Error("Not aged");\n`;
}

test("the main job works without whatever the oldest supported browsers lack", async ({
  app,
  page,
  host,
}) => {
  const [url, seen] = serveJob(host);
  const age = ageing();
  host.put("age.js", age);
  // The style undoes Chromium's own hiding of popovers.
  const first = '<script src="age.js"></script><style>@layer aged { [popover] { display: block } }</style>';
  host.put("index.html", readFileSync("dist/index.html", "utf8").replace("<script", `${first}<script`));
  const workers = readdirSync("dist/assets").filter((name) => /worker-.*\.js$/.test(name));
  for (const name of workers) {
    const code = readFileSync(`dist/assets/${name}`, "utf8");
    expect(code).toMatch(/URL\.canParse ?\?\?=/);
    host.put(`assets/${name}`, age + code);
  }
  await app.page.goto(url);
  expect(await seen).toEqual({ ...DONE, ...KEPT });
  await expect(page.frameLocator("iframe").getByRole("alert")).toHaveCount(0);
});

test("an older browser is told what it needs, even if it cannot parse the app", async ({ page, host }) => {
  await page.addInitScript(() => delete Array.prototype.toSorted);
  host.intercept = (request, response, name) =>
    name.startsWith("assets/") &&
    response.writeHead(200, { "content-type": "text/javascript" }).end("new syntax !");
  await page.goto(host.url);
  const { safari, firefox, chrome } = JSON.parse(readFileSync("src/tools/browsers/oldest.json"));
  await expect(page.getByRole("alert")).toContainText(
    `Safari ${safari}, Firefox ${firefox}, or Chrome or Edge ${chrome}`,
  );
});
