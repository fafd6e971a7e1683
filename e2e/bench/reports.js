import assert from "node:assert";
import { basename } from "node:path";
import { nativeQueries } from "./peers.js";
import { medians, reportRatio, RUNS } from "./report.js";
import { TRIPS } from "./tables.js";

const VIEWS = {
  Trips: "_agg=count",
  "Average fare": "_agg=avg:fare",
  "Median distance": "_agg=median:distance",
  "Fare by borough": "_group=borough&_agg=avg:fare&_panel=chart",
  "Trips by month": "_group=started:month&_agg=count&_panel=chart",
  Vendors: "_group=vendor_id&_agg=count&_agg=sum:fare&_sort_desc=sum:fare",
};

/** Goes to a report's address, and times it until every view has been painted anew. */
function repaint(tab, href) {
  return tab.page.evaluate(async (path) => {
    const drawn = window.painted(() => {
      const report = document.querySelector("loupe-report");
      return (
        report?.href.toString() === path &&
        ![report, ...report.querySelectorAll("loupe-report-view")].some((one) => one.isUpdatePending) &&
        report.querySelector(".report-view") &&
        !report.querySelector("[aria-busy=true], .chart-canvas:empty")
      );
    });
    const started = performance.now();
    location.hash = path;
    const ms = (await drawn) - started;
    if (document.querySelector(".report [role=alert]")) throw new Error("A view failed.");
    return { ms, first: document.querySelector(".report-figures dd")?.textContent };
  }, href);
}

/** Goes to a view's own page, and times it until its new summary or chart shows, whatever the sidebar is doing. */
function repaintPage(tab, href) {
  if (href.includes("_panel=chart")) return tab.chart(href);
  return tab.page.evaluate(async (path) => {
    const current = () => document.querySelector("tbody tr");
    const before = current();
    const drawn = window.painted(() => current() && current() !== before);
    const started = performance.now();
    location.hash = path;
    return { ms: (await drawn) - started };
  }, href);
}

/** Six views, all in sight, against the slowest of them alone. No filter is used twice. */
export async function reportFilter({ withTab, host }) {
  const database = TRIPS.database();
  const addresses = Object.values(VIEWS).map((query) => `/${basename(database, ".db")}/trips?${query}`);
  const views = Object.keys(VIEWS).map((title, i) => `![${title}](${addresses[i]})`);
  const reports = {
    all: { body: `${views.slice(0, 3).join(" ")}\n\n${views.slice(3).join(" ")}` },
    ...Object.fromEntries(views.map((body, i) => [`only${i}`, { body }])),
  };
  host.put("reports.json", { reports });
  await withTab(async (tab) => {
    await tab.pickAndSettle(database);
    let filters = 0;
    const nextLeast = () => (10 + ++filters / 100).toFixed(2);
    const filtered = async (name, least = nextLeast()) => {
      await repaint(tab, `/-/reports/${name}`);
      return repaint(tab, `/-/reports/${name}?fare__gt=${least}`);
    };
    const { all, ...alone } = await medians(
      async () => {
        const least = nextLeast();
        const { ms, first } = await filtered("all", least);
        const { count } = nativeQueries(database, [`select count(*) from trips where fare > ${least}`]);
        assert.equal(first, count.toLocaleString("en"));
        const round = { all: ms };
        for (const i of views.keys()) round[`report${i}`] = (await filtered(`only${i}`)).ms;
        for (const [i, address] of addresses.entries()) {
          await repaintPage(tab, address);
          round[`page${i}`] = (await repaintPage(tab, `${address}&fare__gt=${nextLeast()}`)).ms;
        }
        return round;
      },
      2 * RUNS + 1,
    );
    const slowest = (where) => Math.max(...views.map((_, i) => alone[`${where}${i}`]));
    reportRatio("A filter on a report of six views", all, "the slowest on its own page", slowest("page"), 2);
    reportRatio("The same", all, "the slowest in a report of its own", slowest("report"), 2);
  }, "?metadata=reports.json");
}
