import { readFileSync } from "node:fs";
import { basename } from "node:path";

/** Runs in the page, before the app. */
function instrument() {
  window.longestTask = 0;
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) window.longestTask = Math.max(window.longestTask, duration);
  }).observe({ type: "longtask", buffered: true });

  const text = (selector) => document.querySelector(selector)?.textContent.trim();
  window.states = {
    rows: () => text("tbody td.col-id"),
    summary: () =>
      text(".row-count[aria-busy=false]") &&
      !document.querySelector(".facet-info[aria-busy=true]") &&
      // The sidebar is empty for a moment when its code arrives.
      document.querySelector("loupe-column-list")?.hasUpdated !== false,
  };
  /** The time at which a frame has been painted in which `holds()` is true. */
  window.painted = (holds) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!holds()) return;
        observer.disconnect();
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve(performance.now());
        requestAnimationFrame(() => port2.postMessage((window.frameAt = performance.now())));
      });
      observer.observe(document, { subtree: true, childList: true, characterData: true, attributes: true });
    });
  window.firstRows = window.painted(window.states.rows);
  addEventListener("change", () => (window.pickedAt = performance.now()), { capture: true });
}

/** A new profile keeps the browser busy for a moment, which is no part of any page's start. */
export const settle = () => new Promise((resolve) => setTimeout(resolve, 1500));

/** The built site in a browser profile of its own, so with empty caches and storage. */
export class Tab {
  /** For each tab that has been closed. 0 stands for under 50 ms. */
  static longestTasks = [];

  static async open(browser, url) {
    const tab = new Tab();
    tab.browser = browser;
    tab.page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
    tab.page.setDefaultTimeout(120_000);
    await tab.page.addInitScript(instrument);
    await settle();
    await tab.page.goto(url);
    return tab;
  }

  /** Picks a file, follows the link to `trips` if it leads to a list, and times it to the first rows. */
  async pick(path) {
    await this.page.locator("input[type=file]").waitFor({ state: "attached" });
    await this.page.evaluate(() => {
      const link = () => document.querySelector('.db-table a[href$="/trips"]');
      window.painted(link).then(() => link().click());
    });
    await this.page.locator("input[type=file]").setInputFiles(path);
    return this.page.evaluate(async () => (await window.firstRows) - window.pickedAt);
  }

  /**
   * Picks a database and waits until its tables have been counted, which reads the file. Returns its table's path.
   * @param isUnread Leaves the database's page before it can count.
   */
  async pickAndSettle(path, table = "trips", isUnread = false) {
    const input = this.page.locator("input[type=file]");
    await input.waitFor({ state: "attached" });
    const database = `/${basename(path, ".db")}`;
    if (isUnread)
      await this.page.evaluate((elsewhere) => {
        const push = history.pushState.bind(history);
        history.pushState = (state, title, url) =>
          push(state, title, Object.assign(new URL(url, location.href), { hash: elsewhere }));
      }, `${database}/${table}?_nocount=1&_nofacet=1&_size=1`);
    await input.setInputFiles(path);
    await (
      isUnread ? this.page.locator("tbody td.col-id") : this.page.getByText(/,000 rows/).first()
    ).waitFor();
    await this.page.waitForTimeout(3000);
    return `${database}/${table}`;
  }

  /** Goes to a chart's address, and times it until a new chart shows. */
  chart(href) {
    return this.page.evaluate(async (path) => {
      const current = () => document.querySelector(".chart-canvas svg");
      const before = current();
      const drawn = window.painted(() => current() && current() !== before);
      const started = performance.now();
      location.hash = path;
      return { ms: (await drawn) - started, notes: document.querySelector(".chart-notes").textContent };
    }, href);
  }

  /** Goes to an address, or clicks a link, and times it until the new rows and the whole summary show. */
  visit({ href, click }) {
    return this.page.evaluate(
      async ([path, selector]) => {
        const current = () => document.querySelector("loupe-table-page")?.page;
        const before = current();
        const rows = window.painted(() => current() !== before && window.states.rows());
        const all = window.painted(
          () =>
            current() !== before &&
            !document.querySelector("loupe-table-page")?.isUpdatePending &&
            window.states.summary(),
        );
        const started = performance.now();
        if (selector) document.querySelector(selector).click();
        else location.hash = path;
        const [rowsMs, ms] = [(await rows) - started, (await all) - started];
        const count = Number(document.querySelector(".row-count").textContent.replace(/\D/g, ""));
        return { rowsMs, ms, count, facets: document.querySelectorAll(".facet-info ul").length };
      },
      [href, click],
    );
  }

  fetch(href) {
    return this.page.evaluate(async (path) => {
      const started = performance.now();
      const json = await (await window.loupe.fetch(path)).json();
      return { ms: performance.now() - started, json };
    }, href);
  }

  /** The most memory that the tab's process has held, workers included. Linux only. */
  async peakMegabytes(kind = "renderer") {
    const session = await this.browser.newBrowserCDPSession();
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    const peakOf = ({ id }) =>
      Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]) * 1024e-6;
    return process.platform === "linux"
      ? Math.max(...processInfo.filter(({ type }) => type === kind).map(peakOf))
      : NaN;
  }

  async close() {
    Tab.longestTasks.push(await this.page.evaluate(() => window.longestTask));
    await this.page.close();
  }
}
