import { expect, test } from "vitest";
import { sitemapFiles } from "./sitemap";

const BASE = "https://example.com/data/";
const urls = (count) => Array.from({ length: count }, (_, i) => `${BASE}${i}/`);
const locations = (xml) => [...xml.matchAll(/<loc>(.*?)<\/loc>/g)].map(([, url]) => url);

test("50,000 URLs fit one file, and one more makes an index", () => {
  expect(sitemapFiles(BASE, urls(50_000)).map(([name]) => name)).toEqual(["sitemap.xml"]);
  const [[, index], ...parts] = sitemapFiles(BASE, urls(50_001));
  expect(index).toContain("<sitemapindex");
  expect(locations(index)).toEqual(parts.map(([name]) => BASE + name));
  expect(parts.flatMap(([, xml]) => locations(xml))).toEqual(urls(50_001));
});
