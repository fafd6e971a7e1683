import { isDeepStrictEqual } from "node:util";
import { test as base } from "@playwright/test";

// A new page needs a new process, where the app takes half as long again to start. So a test is given the page of
// the one before it, if that test did nothing to the browser that would last. They share no storage, since every
// Host is a new origin.

export const BLANK = "about:blank";

/** Methods of a page or a context whose effect outlives a navigation. */
const LASTING = /^(add(?!Listener)|emulate|expose|grant|newCDPSession|route|set)/;

function afterEachCall(object, method, heard) {
  const original = object[method];
  object[method] = (...args) => {
    const result = original.apply(object, args);
    heard(...args);
    return result;
  };
}

class WarmPage {
  #isAltered = false;
  #listeners = [];

  static async open(browser, options) {
    const context = await browser.newContext({ ...options });
    return new WarmPage(context, await context.newPage(), options);
  }

  constructor(context, page, options) {
    Object.assign(this, { context, page, options });
    for (const object of [context, page]) {
      const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(object));
      for (const method of methods.filter((name) => LASTING.test(name)))
        afterEachCall(object, method, () => (this.#isAltered = true));
      afterEachCall(object, "on", (event, listener) => this.#listeners.push([object, event, listener]));
    }
  }

  get isReusable() {
    return !this.#isAltered && !this.page.isClosed();
  }

  async clear() {
    for (const [object, event, listener] of this.#listeners.splice(0)) object.off(event, listener);
    for (const other of this.context.pages()) if (other !== this.page) await other.close();
    await this.page.goto(BLANK);
    await this.page.mouse.move(-1, -1);
    await this.context.clearCookies();
  }
}

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern
  spare: [({}, use) => use({ warm: undefined }), { scope: "worker" }],
  // This fixture of Playwright's holds all that the config and `test.use` say of a context.
  async warm({ browser, spare, _combinedContextOptions: options }, use, info) {
    let { warm } = spare;
    spare.warm = undefined;
    if (!isDeepStrictEqual(warm?.options, options)) {
      await warm?.context.close();
      warm = await WarmPage.open(browser, options);
    }
    await use(warm);
    if (info.status !== "passed" || !warm.isReusable) return warm.context.close();
    await warm.clear();
    spare.warm = warm;
  },
  context: ({ warm }, use) => use(warm.context),
  page: ({ warm }, use) => use(warm.page),
});
