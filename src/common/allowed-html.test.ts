import { expect, test } from "vitest";
import { keepAllowedTags } from "./allowed-html";

test.each([
  ['<A HREF=/x?a=1&amp;b onclick="go()" title=\'"\'>a</A>', '<a href="/x?a=1&amp;b" title="&#34;">a</a>'],
  ['<a href="javascript:go()"><a href="javascript&#58;go()"><img src=" data:x">', "<a><a><img>"],
  ["<script>1 < 2</script><!-- <b> -->", "&#60;script&#62;1 &#60; 2&#60;/script&#62;"],
  ["<img src=x <b>", "&#60;img src=x <b>"],
])("%s", (given, kept) => expect(keepAllowedTags(given)).toBe(kept));
