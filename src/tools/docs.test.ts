import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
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
const hooks = [
  ...read("src/plugins/public/hooks.ts")
    .split("interface Hooks {")[1]
    .split("\n}")[0]
    .matchAll(/^ {2}(\w+):/gm),
].map(([, name]) => name);

test("the generated pages are current (run `npm run docs`)", async () => {
  for (const [path, text] of await generatedDocs()) expect(read(path), path).toBe(text);
});

test("every hook has its signature on the plugins page, and is used by a plugin in a browser test", () => {
  const specs = readdirSync("e2e")
    .filter((name) => name.endsWith(".spec.js"))
    .map((name) => read(`e2e/${name}`))
    .join();
  expect(hooks.length).toBeGreaterThan(30);
  expect(hooks.filter((name) => !read("docs/plugins.md").includes(`| \`${name}(`))).toEqual([]);
  expect(hooks.filter((name) => !new RegExp(`\\b${name}(: |\\()`).test(specs))).toEqual([]);
});

test("the README lists every page, and every link between pages leads somewhere", () => {
  const pages = readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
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
