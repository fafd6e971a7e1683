import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { statSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream/promises";
import { isRecord } from "../common/is-record";
import { isJson } from "../core/formats/is-json";
import { describePlugins } from "../dispatch/start-plugins";
import { HOST_LIMITS } from "../publishing/hosts";
import type { LocalDatabase } from "../publishing/project";
import { piecesOf } from "../publishing/workshop";
import { formatBytes } from "../sources/notices";
import { checkProject, printRemarks } from "./check/check";
import { prepareDatabases } from "./inputs/databases";
import { repeatedFlags, type ProjectOptions } from "./inputs/flags";
import { addLinks } from "./inputs/links";
import { readProject, type Project } from "./inputs/project";
import { withSearchIndexes } from "./inputs/search-indexes";
import { drawCustomPage, localTemplates } from "../publishing/local-templates";
import { loadProjectPlugins, openInstance, openLocally } from "../publishing/open-locally";
import { buildSite, DEFAULT_PART_MB } from "../publishing/build-site";
import { machine } from "./machine";
import { appFiles } from "./package-files";
import { filesOfEarlierSite, writeSite } from "./publish/output-folder";
import { countTables } from "../publishing/count-tables";
import { assertRepositoryIsPrivate, inRepository, planWorkflow, WORKFLOW_PATH } from "./publish/workflow";
import { serveFiles } from "./server";
import { endProgress, say, warn } from "./terminal";

export interface InputOptions extends ProjectOptions {
  fts?: string[];
  read?: string[];
  link?: string[];
}

interface PublishOptions extends InputOptions {
  out: string;
  partSize: number;
  columns?: string[] | false;
  githubWorkflow?: boolean;
  strict?: boolean;
  siteUrl?: string;
}

async function openInputs(paths: string[], options: InputOptions): Promise<[Project, LocalDatabase[]]> {
  const project = await readProject(paths, options);
  const databases = await prepareDatabases(project.dataFiles, options.read);
  await addLinks(project, databases, options.link);
  return [project, options.fts ? await withSearchIndexes(databases, options.fts) : databases];
}

function print(text: string): void {
  endProgress();
  process.stdout.write(`${text}\n`);
}

export async function serve(
  paths: string[],
  options: InputOptions & { port: number; open?: boolean },
): Promise<void> {
  const [project, databases] = await openInputs(paths, options);
  const files = await buildSite(machine, project, databases, {
    app: appFiles(),
    isLive: true,
    partBytes: DEFAULT_PART_MB * 1e6,
  });
  await checkProject(project, databases);
  printRemarks(project.remarks);
  const server = await serveFiles(files, options.port);
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  print(address);
  say("Serving to this machine only. Press Ctrl-C to stop.");
  if (!options.open) return;
  const opener = { darwin: "open", win32: "explorer" }[process.platform as string] ?? "xdg-open";
  spawn(opener, [address], { stdio: "ignore", detached: true })
    .on("error", () => warn("No browser could be opened. Open the address yourself."))
    .unref();
}

export async function publish(paths: string[], options: PublishOptions): Promise<void> {
  const { out, partSize, columns } = options;
  // Refused before the long work, rather than after it.
  filesOfEarlierSite(out);
  const [project, databases] = await openInputs(paths, options);
  if (databases.length === 0)
    throw new Error(
      "There is no database to publish. Name a file, or a folder that holds a .db or .sqlite file.",
    );
  const writeWorkflow = options.githubWorkflow
    ? planWorkflow(repeatedArguments(paths, options), project.config)
    : undefined;
  const files = await buildSite(machine, project, databases, {
    app: appFiles(),
    isLive: false,
    partBytes: Math.round(partSize * 1e6),
    columns,
    siteUrl: options.siteUrl,
  });
  if (files.hasPrivateInputs) assertRepositoryIsPrivate();
  await checkProject(project, databases);
  const differences = printRemarks(project.remarks);
  const listed = `${differences === 1 ? "One thing" : `${differences} things`}, listed above, will not work as written`;
  if (differences > 0 && options.strict) throw new Error(`${listed}, so nothing was published.`);
  writeSite(out, files);
  if (differences > 0) say(`${listed}.`);
  writeWorkflow?.(files.hasPrivateInputs);
  const size = files.bytes;
  if (size > HOST_LIMITS.gitHub.siteBytes)
    warn(
      `The site is ${formatBytes(size)}, over GitHub Pages' limit of 1 GB. Use an object store or a server of your own.`,
    );
  print(
    `Published ${files.size} files, ${formatBytes(size)}, to ${out}${writeWorkflow ? `, and wrote ${WORKFLOW_PATH}` : ""}`,
  );
}

function repeatedArguments(paths: string[], options: PublishOptions): string[] {
  const { fts = [], read = [], link = [], columns = [], partSize, strict } = options;
  return [
    ...paths.map(inRepository),
    ...repeatedFlags(options),
    ...(options.siteUrl ? [`--site-url=${options.siteUrl}`] : []),
    ...(strict ? ["--strict"] : []),
    ...fts.map((value) => `--fts=${value}`),
    ...read.map((value) => `--read=${value}`),
    ...link.map((value) => `--link=${value}`),
    ...(columns ? columns.map((value) => `--columns=${value}`) : ["--no-columns"]),
    ...(partSize === DEFAULT_PART_MB ? [] : [`--part-size=${partSize}`]),
  ];
}

export async function get(given: string[], options: InputOptions & { actor?: string }): Promise<void> {
  const path = given.at(-1)!;
  if (!path.startsWith("/"))
    throw new Error(`The last argument must be a path such as /data/table.json, not ${path}.`);
  const actor: unknown =
    options.actor === undefined ? null : isJson(options.actor) && JSON.parse(options.actor);
  if (actor !== null && !isRecord(actor))
    throw new Error('--actor takes a JSON object, such as {"id": "root"}.');
  const [project, databases] = await openInputs(given.slice(0, -1), options);
  const { dispatcher } = await openLocally(
    machine,
    databases,
    project.config,
    await loadProjectPlugins(machine, project),
    actor,
    warn,
  );
  printRemarks(project.remarks);
  const response = await dispatcher.fetch(path);
  const page =
    response.status === 404 &&
    (await drawCustomPage(localTemplates(machine.writer, dispatcher, project.files), path));
  if (page && "markup" in page) return print(page.markup);
  endProgress();
  const failure = response.ok ? undefined : await response.clone().text();
  if (response.body) await pipeline(response.body, process.stdout, { end: false });
  if (failure === undefined) return;
  if (process.stdout.isTTY) print("");
  throw new Error(
    `${response.status}: ${(isJson(failure) && (JSON.parse(failure) as { error?: string }).error) || failure}`,
  );
}

export async function inspect(
  paths: string[],
  options: InputOptions & { inspectFile?: string },
): Promise<void> {
  const [, databases] = await openInputs(paths, options);
  const instance = openInstance(machine, databases, { config: {} });
  const described = new Map<string, object>();
  for (const { name, path, given } of databases) {
    const hash = createHash("sha256");
    for (const piece of piecesOf(machine.writer, path, 2 ** 24)) hash.update(piece);
    const tables = Object.entries(await countTables(instance, name, machine.log)).map(
      ([table, count]) => [table, { count }] as const,
    );
    described.set(name, {
      hash: hash.digest("hex"),
      size: statSync(path).size,
      file: given,
      tables: Object.fromEntries(tables),
    });
  }
  const text = JSON.stringify(Object.fromEntries(described), null, 2);
  if (options.inspectFile && options.inspectFile !== "-") writeFileSync(options.inspectFile, text);
  else print(text);
}

export async function plugins(paths: string[], options: ProjectOptions & { all?: boolean }): Promise<void> {
  const project = await readProject(paths, options);
  printRemarks(project.remarks);
  const loaded = await loadProjectPlugins(machine, project, options.all ? "all" : "named");
  print(JSON.stringify(describePlugins(loaded, [], {}, {}).plugins, null, 4));
}
