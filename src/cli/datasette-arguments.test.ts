import { expect, test } from "vitest";
import { fromDatasette } from "./datasette-arguments";
import { checkedConfig } from "./inputs/config-files";
import { documentOfFlags, mountsOf, repeatedFlags } from "./inputs/flags";

test.each([
  ["a.db -s size 5 b.db --setting=x y", "a.db --setting=size=5 b.db --setting=x=y"],
  [
    "serve a.db --config size:5 -c config.yml --crossdb",
    "serve a.db --setting=size=5 -c config.yml --memory",
  ],
  ["a.db -h 0.0.0.0 -p 80 --cors -h", "a.db --ignored=--host -p 80 --ignored=--cors -h"],
  ["a.db --get /a.json --memory", "get a.db --memory /a.json"],
  [
    "publish vercel a.db --project=p --token t -o out",
    "publish --out=_site a.db --ignored=--project --ignored=--token -o out",
  ],
  ["publish a.db --plugin-secret p key hush b.db", "publish a.db --ignored=--plugin-secret b.db"],
  ["inspect a.db --inspect-file i.json", "inspect a.db --inspect-file i.json"],
  ["a.db -- --cors", "a.db -- --cors"],
])("%s", (given, expected) => expect(fromDatasette(given.split(" ")).join(" ")).toBe(expected));

test("--extra-options is split as a shell would, and a missing value is an error", () => {
  expect(
    fromDatasette(["publish", `--extra-options=-s title "A \\"b\\"" --about 'c d' -i e\\ f.db`]),
  ).toEqual(["publish", '--setting=title=A "b"', "--about", "c d", "-i", "e f.db"]);
  expect(() => fromDatasette(["-s", "size"])).toThrow("-s takes 2 values.");
});

test("settings are typed, reach any key, and are fitted to what Loupe allows", () => {
  const remarks = { differences: [], notes: [] };
  const setting = [
    "allow_download=False",
    "max_returned_rows=5000000",
    "default_cache_ttl=60",
    "nonsense=1",
    "title=1.0",
    'plugins.datasette-render-markdown.columns=["a=b"]',
  ];
  expect(checkedConfig(documentOfFlags({ setting, license: "CC0" }), "-s", remarks)).toEqual({
    title: "1.0",
    license: "CC0",
    settings: { allow_download: false, max_returned_rows: 100_000 },
    plugins: { "datasette-render-markdown": { columns: ["a=b"] } },
  });
  expect(remarks).toEqual({
    differences: [
      expect.stringContaining("max_returned_rows is 100000"),
      expect.stringContaining("nonsense"),
    ],
    notes: [expect.stringContaining("default_cache_ttl")],
  });
});

test("a mount stays inside the site, and a workflow repeats the flags", () => {
  for (const given of ["static", "../up:x", "-:x"])
    expect(() => mountsOf({ static: [given] })).toThrow("MOUNT:FOLDER");
  const flags = repeatedFlags({
    static: ["/css/:a"],
    templateDir: "t",
    setting: ["a=1"],
    title: "T",
    install: ["datasette-atom"],
  });
  expect(fromDatasette(flags)).toEqual([
    "--template-dir=./t",
    "--static=css:./a",
    "--install=datasette-atom",
    "--setting=a=1",
    "--title=T",
  ]);
});
