import assert from "node:assert";
import { basename } from "node:path";
import { nativeQueries } from "./peers.js";
import { medians, ms, reportRatio, RUNS } from "./report.js";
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

/** Six views, all in sight, against the slowest of them in a report of its own. No filter is used twice. */
export async function reportFilter({ withTab, host }) {
  const database = TRIPS.database();
  const views = Object.entries(VIEWS).map(
    ([title, query]) => `![${title}](/${basename(database, ".db")}/trips?${query})`,
  );
  const reports = {
    all: { body: `${views.slice(0, 3).join(" ")}\n\n${views.slice(3).join(" ")}` },
    ...Object.fromEntries(views.map((body, i) => [`only${i}`, { body }])),
  };
  host.put("reports.json", { reports });
  await withTab(async (tab) => {
    await tab.pickAndSettle(database);
    let filters = 0;
    const times = await medians(
      async () => {
        const round = {};
        for (const name of Object.keys(reports)) {
          await repaint(tab, `/-/reports/${name}`);
          const least = (10 + ++filters / 100).toFixed(2);
          const { ms, first } = await repaint(tab, `/-/reports/${name}?fare__gt=${least}`);
          round[name] = ms;
          if (name !== "all") continue;
          const { count } = nativeQueries(database, [`select count(*) from trips where fare > ${least}`]);
          assert.equal(first, count.toLocaleString("en"));
        }
        return round;
      },
      2 * RUNS + 1,
    );
    const { all, ...alone } = times;
    console.error(`Each view alone: ${Object.values(alone).map(ms).join(", ")}`);
    reportRatio(
      "A filter on a report of six views",
      all,
      "its slowest view alone",
      Math.max(...Object.values(alone)),
      2,
    );
  }, "?metadata=reports.json");
}
