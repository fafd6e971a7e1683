import assert from "node:assert";
import { nativeQueries } from "./peers.js";
import { median, medians, ms, report, reportRatio } from "./report.js";
import { TRIPS } from "./tables.js";

const SIX_FACETS = `_facet_range=fare&_facet_range=started&${TRIPS.withFacets}`;
/** As a hand moves: across the histogram in about a second. */
const STEP_EVERY_MS = 50;

/** In the page: whether the count, every facet and the picture of every column in view are up to date. */
function isComplete() {
  const sidebar = document.querySelector("loupe-column-list");
  return (
    window.states.summary() &&
    sidebar?.querySelector(".column-facts")?.textContent &&
    !sidebar.querySelector("[aria-busy=true]")
  );
}

export async function sidebar({ withTab }) {
  const [usual, tall] = [await timeSidebar(withTab, 900, 3), await timeSidebar(withTab, 1700, 10)];
  const against = "sqlite3, the four facets";
  reportRatio("The sidebar: four facets and the pictures in view", usual.ours, against, usual.theirs, 1);
  reportRatio("The same in a window tall enough for all ten columns", tall.ours, against, tall.theirs, 1);
}

/** From the address to the frame with the four facets and the pictures in view, with no column read before. */
function timeSidebar(withTab, height, leastPictures) {
  const database = TRIPS.database();
  return medians(async () => {
    const native = nativeQueries(database, TRIPS.summarySql(TRIPS.filter.where));
    return withTab(async (tab) => {
      await tab.page.setViewportSize({ width: 1280, height });
      const href = `${await tab.pickAndSettle(database)}?${TRIPS.filter.query}&${TRIPS.withFacets}`;
      await tab.page.evaluate(`window.isComplete = ${isComplete}`);
      const { time, facts, count } = await tab.page.evaluate(async (path) => {
        const complete = window.painted(window.isComplete);
        const started = performance.now();
        location.hash = path;
        return {
          time: (await complete) - started,
          facts: [...document.querySelectorAll(".column-facts")].filter(({ title }) => /blank/.test(title))
            .length,
          count: Number(document.querySelector(".row-count").textContent.replace(/\D/g, "")),
        };
      }, href);
      assert(count === native.count && facts >= leastPictures);
      return { ours: time, theirs: native.ms };
    });
  });
}

/** Drags across the fares. A step runs from the pointer's move until the count and six facets are laid out. */
export async function drag({ withTab }) {
  const database = TRIPS.database();
  const dragAcross = async (tab) => {
    await tab.page.setViewportSize({ width: 1280, height: 1700 });
    await tab.visit({ href: `${await tab.pickAndSettle(database)}?${SIX_FACETS}` });
    await tab.page.waitForFunction(isComplete);
    const { times, counts } = await tab.page.evaluate(async (pause) => {
      const bars = [...document.querySelectorAll(".facet-fare .bin")];
      const point = (type, bar) => {
        const { x, y } = bar.getBoundingClientRect();
        bar.dispatchEvent(
          new PointerEvent(type, { bubbles: true, isPrimary: true, clientX: x + 2, clientY: y + 2 }),
        );
      };
      const numberIn = (text) => Number(text.replace(/\D/g, ""));
      const sumOf = (selector, read) =>
        [...document.querySelectorAll(selector)].reduce((sum, one) => sum + numberIn(read(one)), 0);
      const totals = () => [
        numberIn(document.querySelector(".row-count").textContent),
        sumOf(".facet-started .bin", ({ ariaLabel }) => ariaLabel.split(":").at(-1)),
        ...["vendor_id", "borough", "payment", "passengers"].map((column) =>
          sumOf(`.facet-${column} .tally-count`, (one) => one.textContent),
        ),
      ];
      const [times, counts] = [[], []];
      point("pointerdown", bars[0]);
      for (const bar of bars.slice(1, -1)) {
        const [before] = totals();
        const shown = new Promise((resolve) => {
          const observer = new MutationObserver(() => {
            const [at, now] = [performance.now(), totals()];
            if (now[0] === before || new Set(now).size > 1) return;
            observer.disconnect();
            const checked = performance.now();
            document.body.getBoundingClientRect();
            // The time that this check took is no part of the step.
            resolve([at + performance.now() - checked, now[0]]);
          });
          observer.observe(document.querySelector("main"), {
            subtree: true,
            characterData: true,
            attributes: true,
          });
        });
        const started = performance.now();
        point("pointermove", bar);
        const [ended, count] = await shown;
        times.push(ended - started);
        counts.push(count);
        await new Promise((resolve) => setTimeout(resolve, started + pause - performance.now()));
      }
      point("pointerup", bars.at(-2));
      return { times, counts };
    }, STEP_EVERY_MS);
    const [, below] = /fare__lt=(\d+)/.exec(await tab.page.evaluate(() => location.hash));
    assert.equal(
      counts.at(-1),
      nativeQueries(database, [`select count(*) from trips where fare < ${below}`]).count,
    );
    return { step: median(times), slowest: Math.max(...times) };
  };
  const { step, slowest } = await medians(() => withTab(dragAcross));
  report(
    "A step of a drag, with six open facets",
    ms(step),
    `its slowest: ${ms(slowest)}`,
    "",
    "16 ms",
    step <= 16,
  );
}
