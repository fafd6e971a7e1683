import { existsSync, readFileSync } from "node:fs";
import { parse } from "yaml";
import { test, Workspace } from "./support/cli.js";
import { buildDatabase, expect } from "./support/test.js";

const DATABASE = "it's here.db";
const database = await buildDatabase(
  "create table t (a); insert into t values ('word'); create table pay (a)",
);
const TITLE = "Costs in ${{ secrets.X }}, $${{ and $' as well";
const PRIVATE = {
  databases: { "it's here": { tables: { pay: { allow: { id: "staff" } } } } },
  plugins: {
    "datasette-auth-tokens": { tokens: [{ token: { $env: "STAFF_TOKEN" }, actor: { id: "staff" } }] },
  },
};

/** Writes the workflow, and gives what the command said and a checkout of what git would then hold. */
async function writeAndCheckOut(cli, config) {
  cli.write({ [DATABASE]: database, "c.json": config, ".gitignore": "out\ndist\nlib\n*.gz\ncheckout" });
  const written = await cli.run(
    "publish",
    DATABASE,
    "-c",
    "c.json",
    "--title",
    TITLE,
    "--fts",
    "t:a",
    "--github-workflow",
    "-o",
    "out",
  );
  expect(written).toMatchObject({ code: 0 });
  await cli.exec("sh", "-c", "git init -q && git add . && git checkout-index --all --prefix=checkout/");
  return [written.stderr, new Workspace(cli.path("checkout"))];
}

const workflowIn = (checkout) => parse(readFileSync(checkout.path(".github/workflows/loupe.yml"), "utf8"));

/** Runs the workflow's shell steps as GitHub would, up to the first that fails. None can reach a registry. */
async function runSteps(checkout, context) {
  const { steps } = workflowIn(checkout).jobs.publish;
  expect(steps.filter(({ uses }) => uses && !uses.startsWith("actions/"))).toEqual([]);
  let result;
  for (const { run, env = {} } of steps.filter((step) => step.run)) {
    expect(run).not.toMatch(/\b(npx|npm|curl|wget|git|https?)\b/);
    const expanded = (text) => text.replace(/\$\{\{ (.*?) \}\}/g, (_, name) => context[name] ?? "");
    checkout.env = Object.fromEntries(Object.entries(env).map(([name, text]) => [name, expanded(text)]));
    checkout.env.TMPDIR = checkout.folder;
    result = await checkout.exec("bash", "-e", "-c", expanded(run));
    if (result.code !== 0) break;
  }
  return { code: result.code, said: result.stdout + result.stderr };
}

const inRepository = (isPrivate, more) => ({ "github.event.repository.private": isPrivate, ...more });
const stoppedAsPublic = { code: 1, said: expect.stringContaining("This repository is public") };

test("the workflow runs the Loupe that wrote it, and no other", async ({ cli }) => {
  const [said, checkout] = await writeAndCheckOut(cli, {});
  expect(said).not.toContain("private data");
  expect(await runSteps(checkout, inRepository(false))).toMatchObject({ code: 0 });
  const { concurrency, jobs } = workflowIn(checkout);
  expect([concurrency, jobs.publish.concurrency]).toEqual([undefined, { group: "pages" }]);
  expect(jobs.publish.steps.at(-2).with).toEqual({ path: "_site", "include-hidden-files": true });
  expect(JSON.parse(checkout.read("_site").get("loupe.json")).title).toBe(TITLE);
  const [made, expected] = [checkout.read("_site"), cli.read("out")];
  expect([...made.keys()]).toEqual([...expected.keys()]);
  expect(
    [...made].filter(([name, bytes]) => !bytes.equals(expected.get(name))).map(([name]) => name),
  ).toEqual([]);

  // Something is made private after the workflow was written.
  checkout.write({ "c.json": { databases: { "it's here": { tables: { pay: { allow: false } } } } } });
  expect(await runSteps(checkout, inRepository(false))).toMatchObject(stoppedAsPublic);

  checkout.write({ ".github/loupe/loupe.tar.gz": "another" });
  expect(await runSteps(checkout, inRepository(true))).toMatchObject({
    code: 1,
    said: expect.stringContaining("FAILED"),
  });
});

test("with private data the command warns, and the workflow stops in a public repository", async ({
  cli,
}) => {
  const token = "3f9c1be2a7d04e58b6c1f0a9d27e84b5c3a1906d";
  cli.env = { STAFF_TOKEN: token };
  const [said, checkout] = await writeAndCheckOut(cli, PRIVATE);
  expect(said).toMatch(/committed unencrypted.*free plan/);
  const secrets = { "secrets.STAFF_TOKEN": token };
  for (const isPrivate of [false, undefined])
    expect(await runSteps(checkout, inRepository(isPrivate, secrets))).toMatchObject(stoppedAsPublic);
  expect(existsSync(checkout.path("_site"))).toBe(false);
  expect(await runSteps(checkout, inRepository(true, secrets))).toMatchObject({ code: 0 });
  expect(JSON.parse(checkout.read("_site").get("loupe.json")).manifest.lock).toBeDefined();
});
