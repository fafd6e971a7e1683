import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { Host } from "./host.js";
import { BLANK, test as base } from "./warm-page.js";

export { expect };
export { buildDatabase, readFixture } from "../../src/testing/databases.ts";

export const MUSEUM = "?url=museum.db&metadata=museum.metadata.json";
export const ENDLESS =
  "with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n";

/** The built site in a page, and the things that a visitor does with it. */
export class App {
  constructor(page, host) {
    this.page = page;
    this.host = host;
    this.rows = page.locator("table.rows-and-columns tbody tr");
    this.count = page.locator(".row-count");
    this.alert = page.getByRole("alert");
  }

  /** Loads the address afresh, and waits until its sources have opened or failed to. To act before that, use `page.goto`. */
  async open(address = "") {
    if (this.page.url() !== BLANK) await this.page.goto(BLANK);
    await this.page.goto(address.startsWith("http") ? address : this.host.url + address);
    await this.ready();
    await this.shellIsIn();
  }

  /** Until then a drop is not heard, and a real page has each element twice. */
  shellIsIn() {
    const isIn = () =>
      document.querySelector("loupe-app")?.hasUpdated && !document.querySelector("still-app");
    return this.page.waitForFunction(isIn, undefined, { polling: 10 });
  }

  ready() {
    return this.page.evaluate(() => window.loupe.ready.catch(() => {}));
  }

  async reload() {
    await this.page.reload();
    await this.ready();
    await this.shellIsIn();
  }

  go(path) {
    return this.page.evaluate((hash) => void (location.hash = hash), path);
  }

  link(name) {
    return this.page.getByRole("link", { name, exact: typeof name === "string" });
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: typeof name === "string" });
  }

  column(name) {
    return this.page.locator(`tbody td.col-${name}`);
  }

  fetch(path, init) {
    return this.page.evaluate(
      async ([href, options]) => {
        const response = await window.loupe.fetch(href, options);
        return {
          status: response.status,
          headers: Object.fromEntries(response.headers),
          text: await response.text(),
        };
      },
      [path, init],
    );
  }

  async json(path, init) {
    return JSON.parse((await this.fetch(path, init)).text);
  }

  /** @param files Their contents, by name. */
  pick(files) {
    const payload = Object.entries(files).map(([name, content]) => ({
      name,
      mimeType: "",
      buffer: Buffer.from(content),
    }));
    return this.page.locator("input[type=file]").setInputFiles(payload);
  }

  async drop(files) {
    const encoded = Object.entries(files).map(([name, content]) => [
      name,
      Buffer.from(content).toString("base64"),
    ]);
    const dataTransfer = await this.page.evaluateHandle((entries) => {
      const transfer = new DataTransfer();
      for (const [name, text] of entries)
        transfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
      return transfer;
    }, encoded);
    await this.page.dispatchEvent("body", "drop", { dataTransfer });
  }

  /** Stores records as another release would have, with none of the app's code. Each `blob` is given in base 64. */
  putRecords(records) {
    return this.page.evaluate(async (all) => {
      const opening = indexedDB.open(`loupe:${location.pathname}`);
      opening.onupgradeneeded = () => opening.result.createObjectStore("records");
      await new Promise((opened) => (opening.onsuccess = opened));
      const transaction = opening.result.transaction("records", "readwrite");
      for (const record of all) {
        const blob = new Blob([Uint8Array.from(atob(record.blob), (c) => c.charCodeAt(0))]);
        transaction.objectStore("records").put({ ...record, blob }, record.key);
      }
      await new Promise((done) => (transaction.oncomplete = done));
    }, records);
  }

  /**
   * From the next page load, or from now, a write to IndexedDB sets `window.isWriting` and never commits.
   * @param except The start of the keys that are still written.
   */
  async stallStorage(except) {
    const stall = (spared) => {
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (...args) {
        const spin = () => (this.count().onsuccess = spin);
        const request = put.apply(this, args);
        if (spared && args[1].startsWith(spared)) return request;
        request.onsuccess = () => ((window.isWriting = true), spin());
        return request;
      };
    };
    await this.page.addInitScript(stall, except);
    await this.page.evaluate(stall, except);
  }

  /** What a click downloads. */
  async download(locator) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), locator.click()]);
    const path = await download.path();
    return { name: download.suggestedFilename(), path, bytes: readFileSync(path) };
  }
}

async function serve(use, folders, settings) {
  const host = Object.assign(await Host.start(...folders), settings);
  await use(host);
  await host.stop();
}

export const test = base.extend({
  // Caching makes a second visit quicker, but would hide a file that the service worker had not kept.
  host: ({ serviceWorkers }, use) =>
    serve(use, ["dist", "e2e/fixtures"], { allowsCaching: serviceWorkers === "block" }),
  /** Another origin. It allows no cross-origin reads until a test says so. */
  // eslint-disable-next-line no-empty-pattern
  other: ({}, use) => serve(use, ["e2e/fixtures"]),
  async app({ page, host }, use) {
    const uncaught = [];
    page.on("pageerror", (error) => uncaught.push(error.message));
    await use(new App(page, host));
    expect(uncaught).toEqual([]);
  },
});
