import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Analyst } from "../../core/analysis/analyst";
import { AnswerBook, AnswerSheet } from "../../core/databases/answers";
import { Instance } from "../../core/databases/instance";
import { requestedFacets } from "../../core/facets/requested";
import { askedAt } from "../../core/requests/asked";
import { UNATTENDED } from "../../core/requests/job";
import { Request } from "../../core/requests/request";
import { select } from "../../core/table/selection";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { releaseIn, usableAnswers } from "./usable-answers";

test("a release is named by all of the app's scripts, and by no script of the site's", () => {
  const script = (src) => `<script type="module" crossorigin src="${src}"></script>`;
  const page = (start) => script("./assets/runtime-a.js") + script(`./assets/start-${start}.js`);
  expect(releaseIn(page("b"))).not.toBe(releaseIn(page("c")));
  expect(releaseIn(page("b") + script("https://site.example/extra.js"))).toBe(releaseIn(page("b")));
});

test("another release's answers are left out", () => {
  const precomputed = { counts: { t: 3 }, answers: { release: "one", front: String(new AnswerSheet()) } };
  expect(usableAnswers(precomputed, "one")).toEqual(precomputed);
  expect(usableAnswers(precomputed, "two")).toEqual({ counts: { t: 3 } });
});

test.each([
  [1, 150],
  [2, 300],
])("format %i's configured facets are still found, and its first views are not", async (format, count) => {
  const { manifest } = JSON.parse(readFileSync(`e2e/fixtures/site-format-${format}/loupe.json`, "utf8"));
  const precomputed = usableAnswers(manifest.databases[0].precomputed, "new");
  expect(precomputed.answers.checked).toBeUndefined();
  // The table is empty, so the counts can only be the published ones.
  const { engines, options } = new TestInstance({
    d: await buildDatabase("create table walks (season text)"),
  }).instance;
  const instance = new Instance(engines, { ...options, files: [{ ...options.files[0], precomputed }] });
  const selection = await select(new Request(instance, askedAt("/d/walks?_facet=season"), UNATTENDED));
  const tallies = await new Analyst(selection).tally(requestedFacets(selection)[0], 31);
  expect(tallies[0]).toEqual({ value: "autumn", filterValue: "autumn", count });
});

test("a book reads a sheet only when it must, once, and again if that failed", async () => {
  const [front, linked] = [new AnswerSheet(), new AnswerSheet()];
  front.set(["near"], 1n);
  front.link("t", { paths: ["sheet"], bytes: 1 });
  linked.set(["far"], [2n ** 62n]);
  let reads = 0;
  const book = new AnswerBook(String(front), () =>
    reads++ === 0 ? Promise.reject(new Error("offline")) : Promise.resolve(Buffer.from(String(linked))),
  );
  expect([await book.find(["near"], ["t"]), await book.find(["far"], ["u"]), reads]).toEqual([
    1n,
    undefined,
    0,
  ]);
  expect(await book.find(["far"], ["t"])).toBeUndefined();
  (await book.find(["far"], ["t"])).pop();
  expect([await book.find(["far"], ["t"]), reads]).toEqual([[2n ** 62n], 2]);
});
