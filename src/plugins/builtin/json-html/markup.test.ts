import { expect, test } from "vitest";
import { readMarkup } from "./markup";
import { quotePlus } from "./quote-plus";

const read = (data: unknown) => readMarkup(JSON.stringify(data), "https://site.test/app/");

test("links take text or numbers, and fall back on their address for a label", () => {
  expect(
    read([
      { href: "/db/t", label: 7 },
      { href: "https://a.test/", label: null },
    ]),
  ).toEqual({
    links: [
      { href: "/db/t", label: "7" },
      { href: "https://a.test/", label: "https://a.test/" },
    ],
  });
});

test.each([
  ...["//a.test", "/\\a.test", "/\t/a.test", "javascript:alert(1)", "db/t", "http://", ""].map((href) => ({
    href,
  })),
  { href: "/db", label: "x", extra: 1 },
  { href: "/db", label: { nested: 1 } },
  [[{ href: "/db" }, "text"]],
  { img_src: "javascript:alert(1)" },
  { img_src: "a.png", href: "//a.test" },
  { img_src: "a.png", width: "wide" },
  { pre: "x", extra: 1 },
])("%j is left to the default cell", (data) => expect(read(data)).toBeUndefined());

test("broken JSON is left to the default cell", () => {
  expect(readMarkup('{"href": "/db"', "https://site.test/")).toBeUndefined();
});

test("an image's address is relative to the site", () => {
  expect(read({ img_src: "a.png", width: 40 })).toEqual({
    picture: { source: new URL("https://site.test/app/a.png"), width: "40" },
  });
});

test("quotePlus escapes what Python does, where encodeURIComponent differs", () => {
  expect(quotePlus("a b+c/é!*'()~_.-\n🐦")).toBe("a+b%2Bc%2F%C3%A9%21%2A%27%28%29~_.-%0A%F0%9F%90%A6");
  expect([null, 12n, Uint8Array.of(255, 32)].map((value) => quotePlus(value))).toEqual([null, "12", "%FF+"]);
});
