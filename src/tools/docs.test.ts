import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { parseConfig } from "../core/config/parse";
import { generatedDocs } from "./reference";

const read = (path) => readFileSync(path, "utf8");
/** The names that GitHub gives a page's headings. */
const anchorsIn = (path) =>
  [...read(path).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
const pages = readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));

/** The fields that each hook is given, by the hook's name, as the compiler sees them. */
function hookFields() {
  const path = "src/plugins/public/hooks.ts";
  const program = ts.createProgram([path], { noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const declared = program.getSourceFile(path).statements.find(({ name }) => name?.text === "Hooks");
  return Object.fromEntries(
    declared.members.map((hook) => {
      const [context] = checker.getTypeAtLocation(hook).getCallSignatures()[0].parameters;
      const fields = checker.getTypeOfSymbol(context).getProperties();
      return [hook.name.text, fields.map(({ name }) => name).filter((name) => name !== "loupe")];
    }),
  );
}
const hooks = hookFields();

test("the generated pages are current (run `npm run docs`)", async () => {
  for (const [path, text] of await generatedDocs()) expect(read(path), path).toBe(text);
});

test("the plugins page gives every hook with the fields that it is given", () => {
  const page = read("docs/plugins.md");
  const rows = /^\| Rows +\| `(.*?)`/m.exec(page)[1];
  for (const [name, fields] of Object.entries(hooks)) {
    const signature = new RegExp(`^\\| \`${name}\\((.*?)\\)\``, "m").exec(page)?.[1].replace("Rows", rows);
    expect.soft(signature && (signature.match(/\w+/g) ?? []).sort(), name).toEqual([...fields].sort());
  }
});

test("every hook is used by a plugin in a browser test", () => {
  const specs = readdirSync("e2e")
    .filter((name) => name.endsWith(".spec.js"))
    .map((name) => read(`e2e/${name}`))
    .join();
  const names = Object.keys(hooks);
  expect(names.length).toBeGreaterThan(30);
  expect(names.filter((name) => !new RegExp(`\\b${name}(: |\\()`).test(specs))).toEqual([]);
});

test("the README lists every page, and every link between pages leads somewhere", () => {
  expect(pages.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
  for (const page of ["README.md", ...pages]) {
    const links = [...read(page).matchAll(/(?:\]\(|src(?:set)?=")(?!https?:|\/)([^)#"]*)#?([^)"]*)/g)];
    const broken = links.filter(([, file, heading]) => {
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(target) || (heading && !anchorsIn(target).includes(heading));
    });
    expect
      .soft(
        broken.map(([link]) => link),
        page,
      )
      .toEqual([]);
  }
});

test("every control that a page names in bold is in the app", () => {
  const app = readdirSync("src", { recursive: true })
    .filter((name) => name.endsWith(".ts") && !name.endsWith(".test.ts"))
    .map((name) => read(`src/${name}`).replace(/\/\*.*?\*\/|^ *\/\/.*?$/gms, ""))
    .join()
    .replace(/\s+/g, " ");
  const madeOfParts = ["Download PNG", "Download SVG"];
  // A browser test presses the guide's controls, and the two pages about speed use bold type for figures.
  for (const page of pages.filter((page) => !/guide|performance|column-store/.test(page))) {
    const names = [...read(page).matchAll(/\*\*(.+?)\*\*/g)].map(([, name]) => name);
    const missing = names.filter((name) => !app.includes(name) && !madeOfParts.includes(name));
    expect.soft(missing, page).toEqual([]);
  }
});

test("every example of config is valid", async () => {
  const examples = pages.flatMap((page) => [...read(page).matchAll(/```yaml\n(.*?)```/gs)]);
  expect(examples.length).toBeGreaterThan(10);
  for (const [, example] of examples)
    expect.soft(await parseConfig(example), example).toMatchObject({ errors: [], warnings: [] });
});

const UNITS = { MB: 1e6, million: 1e6, seconds: 1000 };

/** A page, its words for a limit, and the constant that sets the limit. Imports' limits have their own test. */
const LIMITS = [
  ["importing", "500 data files", "sources/files/folders", "MOST_FILES"],
  ["formats", "up to 200", "importers/layout/header", "HEADER_SAMPLE_ROWS"],
  ["other-programs", "at most 50 MB", "sqlite/foreign/remedies", "LARGEST_COPIED_BYTES"],
  ["storage", "over 500 MB", "sources/files/library", "STORED_UNASKED_BYTES"],
  ["storage", "up to 512 MB", "storage/fetched", "MOST_BYTES"],
  ["storage", "Above 50 MB", "sources/fetching/download", "UNASKED_BYTES"],
  ["facets", "5,000 different values", "core/facets/compared", "MOST_SEARCHED"],
  ["links", "first 2,000 rows", "core/links/suggest", "SAMPLE_ROWS"],
  ["fields", "up to 8 links", "core/fields/resolve", "LONGEST_PATH"],
  ["summarise", "900 columns", "core/grouping/summarise", "MOST_SPREAD_COLUMNS"],
  ["summarise", "200,000 periods", "core/grouping/lines", "MOST_EMPTY_PERIODS"],
  ["charts", "over 1,000 numbers", "plugins/builtin/charts/question", "MOST_EXACT_NUMBERS"],
  ["charts", "60 for numbers", "plugins/builtin/charts/series", "MOST_ON_A_RAMP"],
  ["charts", "up to 200 rows", "plugins/builtin/charts/series", "MOST_HEAT_ROWS"],
  ["charts", "draws 5,000 rows", "plugins/builtin/charts/read-rows", "MOST_DOTS"],
  ["charts", "first 100,000 matching", "plugins/builtin/map/places", "MOST_COORDINATE_ROWS"],
  ["charts", "20,000 if they hold geometry", "plugins/builtin/map/places", "MOST_GEOMETRY_ROWS"],
  ["grid", "5 million cells", "core/formats/exports/row-writer", "MOST_CELLS"],
  ["grid", "200 million characters", "core/formats/exports/row-writer", "MOST_CHARACTERS"],
  ["writing", "last 20 changes", "sources/files/history", "UNDO_DEPTH"],
  ["writing", "2 seconds", "plugins/builtin/enrichments/regex-matcher", "MS_PER_TEXT"],
  ["reports", "first 25 rows", "ui/reports/read-view", "GROUPS_SHOWN"],
  ["reports", "their first 10", "ui/reports/read-view", "ROWS_SHOWN"],
  ["customising", "up to 10 MB", "core/config/parse", "MAX_CONFIG_BYTES"],
  ["templates", "100,000 rows", "plugins/builtin/template-sql/sql", "MOST_ROWS"],
  ["plugins", "in 10 seconds", "plugins/registry", "PATIENCE_MS"],
  ["plugins", "up to 1,000 rows", "dispatch/plugin-api", "DEFAULT_ROW_LIMIT"],
  ["api", "up to 10 databases", "core/databases/instance", "MAX_ATTACHED"],
];

test.each(LIMITS)("%s.md is right to say %j", (page, words, file, constant) => {
  expect(read(`docs/${page}.md`)).toContain(words);
  const [, digits, unit] = /(\d[\d,]*) ?(\w*)/.exec(words);
  const [, value] = new RegExp(`const ${constant} = ([\\de_]+);`).exec(read(`src/${file}.ts`));
  expect(Number(digits.replaceAll(",", "")) * (UNITS[unit] ?? 1)).toBe(Number(value.replaceAll("_", "")));
});
