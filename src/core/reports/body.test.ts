import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Href } from "../addresses/href";
import { Arranged, withDatabaseRenamed, withView } from "./arrange";
import { partsOf, viewsIn } from "./body";

const shape = (body: string) =>
  partsOf(body).map((part) => ("html" in part ? part.html.trim() : part.views.map(({ title }) => title)));

describe("a report's body", () => {
  it("makes a row of the views in one paragraph", () => {
    const body =
      "# Late\r\n\r\nEvening.\r\n\r\n![A](/d/t?_agg=count) ![B](#/d/t)\r\n![C](/d/t)\r\n\r\n![D](/d/q)";
    expect(shape(body)).toEqual(["<h2>Late</h2>\n<p>Evening.</p>", ["A", "B", "C"], ["D"]]);
    expect(viewsIn(body).map(({ address }) => address)).toEqual(["/d/t?_agg=count", "/d/t", "/d/t", "/d/q"]);
  });

  it("leaves pictures and code alone", () => {
    const body = "![a](/static/a.png) ![b](https://x.test/d/t) ![c](//x/t) `![d](/d/t)`\n\n    ![e](/d/t)";
    expect(viewsIn(body)).toEqual([]);
    expect(shape(body)[0]).toContain('<img src="/static/a.png" alt="a">');
  });

  it("finds views in text, lists and references, and where each is written", () => {
    const body = "`![A](/d/t)` See ![A](/d/t) now.\n\n- ![B][b]\n\n[b]: /d/t?fare__gt=2.5";
    const views = viewsIn(body);
    expect(views.map(({ start, end }) => [start, body.slice(start, end)])).toEqual([
      [17, "![A](/d/t)"],
      [36, "![B][b]"],
    ]);
    expect(views[1]!.address).toBe("/d/t?fare__gt=2.5");
  });

  it("keeps no script, style or handler", () => {
    const [html] = shape('<script>a()</script>\n\n<p style="x" onclick="a()">b</p>\n\n[c](javascript:a())');
    expect(html).not.toMatch(/<script|onclick|style=|href=/);
  });

  it("gives back any title and address that was added", () => {
    const text = fc.string({ unit: fc.constantFrom(..."ab []()*_`<>&;#\\|!~\"'%:é=/") });
    fc.assert(
      fc.property(text, text, (title, formula) => {
        const href = new Href("/d/t", [["_add", formula]]);
        const [view] = viewsIn(withView("Text.", { title, address: href.toString() }));
        expect([view!.title, Href.parse(view!.address)]).toEqual([title, href]);
      }),
    );
  });

  it("adds a view to a body that ends in an open code block", () => {
    expect(viewsIn(withView("```\ncode", { title: "A", address: "/d/t" }))).toHaveLength(1);
  });
});

describe("arranging", () => {
  const body = "One.\n\n![A](/d/a) ![B](/d/b)\n\nTwo.\n\n![C](/d/c)\n";
  const [one, two] = ["<p>One.</p>", "<p>Two.</p>"];

  it("moves a view along its row, out of it, and past a paragraph", () => {
    expect(shape(new Arranged(body, 0).moved(1)!)).toEqual([one, ["B", "A"], two, ["C"]]);
    expect(shape(new Arranged(body, 0).moved(-1)!)).toEqual([one, ["A"], ["B"], two, ["C"]]);
    expect(new Arranged(body, 2).moved(-1)).toBe("One.\n\n![A](/d/a) ![B](/d/b)\n\n![C](/d/c)\n\nTwo.\n");
    expect(new Arranged(body, 2).moved(1)).toBeUndefined();
  });

  it("joins, parts, titles and removes", () => {
    expect(shape(new Arranged(body, 2).besidePrevious()!)).toEqual([one, ["A", "B", "C"], two]);
    expect(shape(new Arranged(body, 1).inOwnRow())).toEqual([one, ["A"], ["B"], two, ["C"]]);
    expect(new Arranged(body, 1).titled("[x]")).toContain("![A](/d/a) ![\\[x\\]](/d/b)");
    expect(new Arranged(body, 0).removed()).toBe("One.\n\n![B](/d/b)\n\nTwo.\n\n![C](/d/c)\n");
    expect(shape(withView(body, { title: "D", address: "/d/d" }, true)).at(-1)).toEqual(["C", "D"]);
  });

  it("follows a database to its new name", () => {
    const before = "/d/a ![A](/d/a) ![B](/dd/b) ![C](/d/-/summary/~2Fd~2Fc)";
    expect(withDatabaseRenamed(before, "d", "d_2")).toBe(
      "/d/a ![A](/d_2/a) ![B](/dd/b) ![C](/d_2/-/summary/~2Fd_2~2Fc)",
    );
  });

  it("never loses a view or a word, in any run of moves", () => {
    const start =
      "## Head\nOne ![A](/d/a) two\n\n![B](/d/b)\n![C](/d/c)\n\n- three\n- four\n\n![D](/d/d)\n\n> five";
    const move = fc.tuple(fc.nat(3), fc.constantFrom("up", "down", "beside", "apart"));
    fc.assert(
      fc.property(fc.array(move, { maxLength: 12 }), (moves) => {
        const end = moves.reduce((text, [index, kind]) => {
          const view = new Arranged(text, index);
          if (kind === "apart") return view.isBesidePrevious ? view.inOwnRow() : text;
          return (kind === "beside" ? view.besidePrevious() : view.moved(kind === "up" ? -1 : 1)) ?? text;
        }, start);
        const parts = shape(end);
        expect(parts.filter(Array.isArray).flat().sort()).toEqual(["A", "B", "C", "D"]);
        const words = parts.filter((part) => typeof part === "string").join("");
        expect(words.replace(/<[^>]*>|\s/g, "")).toBe("HeadOnetwothreefourfive");
      }),
    );
  });
});
