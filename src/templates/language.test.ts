import { expect, test } from "vitest";
import { detectLanguage } from "./language";

test.each([
  ["jinja", { "a.html": '{% extends "default:row.html" %}' }],
  ["jinja", { "a.html": "{{ name|safe }}" }],
  ["jinja", { "a.html": "{% for a in b %}{{ loop.index }}{% endfor %}" }],
  ["jinja", { "a.html": '{{ "a" if b else "c" }}' }],
  ["jinja", { "a.html": "{{ created[:10] }}" }],
  ["jinja", { "_footer.html": "Plain text" }],
  ["liquid", { "a.html": "<p>{{ table }}</p><style>@media print {#a { color: red }}</style>" }],
  ["liquid", { "a.html": '{% include "_footer.html" %}', "_footer.html": "Plain text" }],
  [
    "liquid",
    {
      "a.html":
        '{% assign n = "select count(*) where a is null" | query: "db" %}{% for i in (1..3) %}{% endfor %}',
    },
  ],
  ["liquid", { "a.html": "{% raw %}{{ super() }}{% endraw %}", "_table.html": "{% page %}" }],
])("%s: %j", (language, sources) => expect(detectLanguage(new Map(Object.entries(sources)))).toBe(language));
