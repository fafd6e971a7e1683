import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { stringify } from "yaml";
import type { Config } from "../../core/config/schema";
import { PAGES_ACTIONS } from "../../publishing/hosts";
import { say, warn } from "../terminal";
import { ownPackage } from "./own-package";

export const WORKFLOW_PATH = ".github/workflows/loupe.yml";
const PACKAGE_FOLDER = ".github/loupe";
const PACKAGE_PATH = `${PACKAGE_FOLDER}/loupe.tar.gz`;
/** The workflow sets it, so that data which is made private after it was written stops it too. */
const IS_PRIVATE_VARIABLE = "LOUPE_REPOSITORY_IS_PRIVATE";
const EXPOSED =
  "This repository is public, and the site's private data is committed to it unencrypted, so anyone can read it. " +
  "Make the repository private, and treat the data as exposed: it stays in the history. " +
  "For a public repository, run loupe publish on your own machine and commit only the folder that it writes.";
const HEADING =
  "# Written by loupe publish --github-workflow. In the repository's settings, set Pages to deploy from GitHub Actions.\n";

/** A path as the workflow will find it, in a checkout of the current folder. */
export function inRepository(path: string): string {
  const inside = relative(".", path);
  if (inside.startsWith("..") || isAbsolute(inside))
    throw new Error(
      `${path} is outside this folder, so the workflow would not find it. Run the command from the repository's root.`,
    );
  return `./${inside.split(sep).join("/")}`;
}

/** Stops the workflow's own run of the command. */
export function assertRepositoryIsPrivate(): void {
  if ((process.env[IS_PRIVATE_VARIABLE] ?? "true") !== "true") throw new Error(EXPOSED);
}

function quote(arg: string): string {
  if (/^[\w./:,=-]+$/.test(arg)) return arg;
  // GitHub expands ${{ … }} before the shell sees it, even inside quotes, so the quotes close and open within it.
  return `'${arg.replaceAll("'", "'\\''").replace(/(?<=\$)(?=\{\{)/g, "''")}'`;
}

function stepsFor(args: string[], config: Config, packageHash: string, hasPrivate: boolean): object[] {
  const secrets = [...JSON.stringify(config).matchAll(/"\$env":"(\w+)"/g)].map(
    ([, name]) => [name!, `\${{ secrets.${name} }}`] as const,
  );
  const visibility = { [IS_PRIVATE_VARIABLE]: "${{ github.event.repository.private }}" };
  const guard = {
    name: "Stop in a public repository",
    env: visibility,
    run: `if [ "$${IS_PRIVATE_VARIABLE}" != true ]; then\n  echo "::error::${EXPOSED}"\n  exit 1\nfi\n`,
  };
  const publish = [
    `echo "${packageHash}  ${PACKAGE_PATH}" | sha256sum --check`,
    'loupe="$(mktemp -d)"',
    `tar -xzf ${PACKAGE_PATH} -C "$loupe"`,
    `node "$loupe/lib/loupe.js" publish ${args.map(quote).join(" ")} -o _site`,
  ];
  return [
    ...(hasPrivate ? [guard] : []),
    { uses: PAGES_ACTIONS.checkout, with: { lfs: true, "persist-credentials": false } },
    // Nothing is installed, and the cache would fail in a repository that names npm but has no lock file.
    { uses: "actions/setup-node@v7", with: { "node-version": 24, "package-manager-cache": false } },
    {
      name: "Publish with the Loupe that wrote this workflow",
      env: { ...visibility, ...Object.fromEntries(secrets) },
      run: `set -e\n${publish.join("\n")}\n`,
    },
    // It would otherwise leave out .nojekyll and .well-known.
    { uses: PAGES_ACTIONS.upload, with: { path: "_site", "include-hidden-files": true } },
    { id: "deployment", uses: PAGES_ACTIONS.deploy },
  ];
}

function writeWorkflow(args: string[], config: Config, hasPrivate: boolean): void {
  // Taking it from a registry would hand the site's secrets to whoever holds the name there.
  const archive = ownPackage();
  const workflow = {
    name: "Publish with Loupe",
    on: { push: {}, workflow_dispatch: {} },
    permissions: { contents: "read", pages: "write", "id-token": "write" },
    jobs: {
      publish: {
        if: "github.ref == format('refs/heads/{0}', github.event.repository.default_branch)",
        // On the job, so that a push to another branch does not take the place of a deployment that is waiting.
        concurrency: { group: "pages" },
        "runs-on": "ubuntu-latest",
        environment: { name: "github-pages", url: "${{ steps.deployment.outputs.page_url }}" },
        steps: stepsFor(args, config, createHash("sha256").update(archive).digest("hex"), hasPrivate),
      },
    },
  };
  for (const folder of [PACKAGE_FOLDER, dirname(WORKFLOW_PATH)]) mkdirSync(folder, { recursive: true });
  writeFileSync(PACKAGE_PATH, archive);
  // Many repositories ignore archives.
  writeFileSync(`${PACKAGE_FOLDER}/.gitignore`, "!*\n");
  writeFileSync(WORKFLOW_PATH, HEADING + stringify(workflow, { lineWidth: 0, aliasDuplicateObjects: false }));

  say(
    `Commit .github/, which holds the copy of Loupe that the workflow runs, and the input files. Whoever can read the repository can read all that is in those, deleted rows included.`,
  );
  if (!hasPrivate) return;
  warn(
    "This site has private data, and the workflow needs it committed unencrypted. Never push it to a public repository: the workflow stops there, but only after the data is exposed. " +
      "On GitHub's free plan, Pages needs a public repository, so there commit only the built folder, and not this workflow or its inputs.",
  );
}

/** Returns what writes the workflow, having checked that it can. @param args The arguments of `loupe publish`. */
export function planWorkflow(args: string[], config: Config): (hasPrivate: boolean) => void {
  if (existsSync(WORKFLOW_PATH) && !readFileSync(WORKFLOW_PATH, "utf8").startsWith(HEADING)) {
    throw new Error(
      `${WORKFLOW_PATH} exists, and Loupe did not write it. Move it, or leave out --github-workflow.`,
    );
  }
  return (hasPrivate) => writeWorkflow(args, config, hasPrivate);
}
