import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { stringify } from "yaml";
import { name as packageName, version } from "../../../package.json";
import type { Config } from "../../core/config/schema";

export const WORKFLOW_PATH = ".github/workflows/loupe.yml";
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

/** Returns what writes the workflow, having checked that it can. @param args The arguments of `loupe publish`. */
export function planWorkflow(args: string[], config: Config): () => void {
  if (existsSync(WORKFLOW_PATH) && !readFileSync(WORKFLOW_PATH, "utf8").startsWith(HEADING)) {
    throw new Error(
      `${WORKFLOW_PATH} exists, and Loupe did not write it. Move it, or leave out --github-workflow.`,
    );
  }
  // GitHub expands ${{ … }} before the shell sees it, even inside quotes.
  const quote = (arg: string): string =>
    /^[\w./:,=-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''").replaceAll("${{", "$''{{")}'`;
  const secrets = [...JSON.stringify(config).matchAll(/"\$env":"(\w+)"/g)].map(
    ([, name]) => [name!, `\${{ secrets.${name} }}`] as const,
  );
  const steps = [
    { uses: "actions/checkout@v4", with: { lfs: true } },
    { uses: "actions/setup-node@v4", with: { "node-version": 22 } },
    {
      run: `npx --yes ${packageName}@${version} publish ${args.map(quote).join(" ")} -o _site`,
      env: secrets.length > 0 ? Object.fromEntries(secrets) : undefined,
    },
    { uses: "actions/upload-pages-artifact@v3", with: { path: "_site" } },
    { id: "deployment", uses: "actions/deploy-pages@v4" },
  ];
  const environment = { name: "github-pages", url: "${{ steps.deployment.outputs.page_url }}" };
  const workflow = {
    name: "Publish with Loupe",
    on: { push: {}, workflow_dispatch: {} },
    permissions: { contents: "read", pages: "write", "id-token": "write" },
    concurrency: { group: "pages" },
    jobs: {
      publish: {
        if: "github.ref_name == github.event.repository.default_branch",
        "runs-on": "ubuntu-latest",
        environment,
        steps,
      },
    },
  };
  return () => {
    mkdirSync(dirname(WORKFLOW_PATH), { recursive: true });
    writeFileSync(WORKFLOW_PATH, HEADING + stringify(workflow, { lineWidth: 0 }));
  };
}
