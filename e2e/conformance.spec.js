import { CASES, compare } from "../src/testing/conformance.ts";
import { ENDLESS, expect, MUSEUM, test } from "./support/test.js";

test("loupe.fetch gives every answer that Datasette gave", async ({ app }) => {
  await app.open(MUSEUM);
  for (const recorded of CASES) {
    const [came, wanted] = await compare((path) => app.fetch(path), recorded);
    expect.soft(came, recorded.path).toEqual(wanted);
  }
});

test("a fetch can be aborted or time out, and holds back no other", async ({ app, page }) => {
  await app.open(MUSEUM);
  const outcomes = await page.evaluate(async (sql) => {
    const href = `/museum.json?sql=${encodeURIComponent(sql)}`;
    const controller = new AbortController();
    const endless = window.loupe
      .fetch(`${href}&_timelimit=600000`, { signal: controller.signal })
      .catch(({ name }) => name);
    const meanwhile = (await window.loupe.fetch("/museum/themes.json")).status;
    controller.abort();
    const limited = await (await window.loupe.fetch(`${href}&_timelimit=50`)).json();
    return [
      meanwhile,
      await endless,
      limited.status,
      (await window.loupe.fetch("/museum/plots.json")).status,
    ];
  }, ENDLESS);
  expect(outcomes).toEqual([200, "AbortError", 400, 200]);
});

test("ready rejects with the cause when nothing opens", async ({ app, page }) => {
  await app.open("?url=absent.db");
  expect(await page.evaluate(() => window.loupe.ready.catch(({ message }) => message))).toContain("404");
  expect((await app.fetch("/absent.json")).status).toBe(404);
});
