import { expect, test } from "vitest";
import { cleanMarkup } from "./clean-markup";
import { Links } from "./links";

const OWN_CSS = "p{background:url(/static/a.png)}";
const links = new Links("db/t/", {
  folders: new Map([["/about", "about/"]]),
  renamed: new Map(),
  hasFile: (name) => name === "static/a.png",
});
const clean = (text: string) =>
  cleanMarkup(text, {
    links,
    mayLoad: (url) => url.startsWith("https://allowed.example/"),
    isOwnCss: (css) => css === OWN_CSS,
  }).text;

test.each([
  ['<a href="/about">a</a>', '<a href="../../about/">a</a>'],
  ['<a href="/db/t?a=1">a</a>', '<a href="../../#/db/t?a=1">a</a>'],
  ['<img src="/static/a.png">', '<img src="../../static/a.png">'],
  ['<img src="https://allowed.example/a.png">', '<img src="https://allowed.example/a.png">'],
  [`<style>${OWN_CSS}</style>`, "<style>p{background:url(../../static/a.png)}</style>"],
])("%s leads within the site", (given, expected) => expect(clean(given)).toBe(expected));

test.each([
  ['<script src="/static/a.js"></script><meta http-equiv="refresh" content="0;/"><base href="/x">', ""],
  ['<a href=" java\tscript:go()" onclick="go()">a</a>', "<a>a</a>"],
  ['<img src="//other.example/a.png" srcset="https://other.example/b.png 2x">', '<img srcset="">'],
  ['<p style="background:url(https://other.example/)">a</p>', '<p style="">a</p>'],
  ["</main></still-app><loupe-app></loupe-app><b>a", "<b>a</b>"],
  ["<textarea><b></textarea>", "<textarea>&#60;b&#62;</textarea>"],
])("%s neither runs, loads nor escapes", (given, expected) => expect(clean(given)).toBe(expected));
