import {
  chmodSync,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import { LOUPE_JSON } from "../../sources/config/configs";
import { MANIFEST_FORMAT } from "../../sources/published/manifest";
import { temporaryFolder } from "../scratch";
import { progress } from "../terminal";
import type { SiteFiles } from "../../publishing/site-files";

/** Lists the files that a publication wrote. Only those are ever replaced or removed. */
const RECORD = ".loupe-files.json";
const STAGING = ".loupe-staging-";
/** Visitors start from these, so they change last. */
const ENTRY_POINTS = ["index.html", "service-worker.js", LOUPE_JSON];

/** The files of the site that is in a folder. Throws if the folder holds anything else's. */
export function filesOfEarlierSite(folder: string): string[] {
  if (!existsSync(folder)) return [];
  if (!statSync(folder).isDirectory()) throw new Error(`${folder} is a file. Name a folder for the site.`);
  if (existsSync(join(folder, RECORD))) {
    const { format, files } = JSON.parse(readFileSync(join(folder, RECORD), "utf8")) as {
      format: number;
      files: string[];
    };
    if (format > MANIFEST_FORMAT)
      throw new Error(`${folder} was published by a newer release of Loupe. Update sqlite-loupe.`);
    return files.filter((name) => posix.normalize(name) === name && !/^(\/|\.\.\/)|\\/.test(name));
  }
  if (readdirSync(folder).every((name) => name.startsWith(".") || name === "CNAME")) return [];
  throw new Error(
    `${folder} is not empty, and Loupe did not make it, so it was left alone. Name a new or empty folder.`,
  );
}

function assertReplaceable(folder: string, name: string, ours: Set<string>): void {
  const found = (path: string): ReturnType<typeof lstatSync> =>
    existsSync(dirname(path)) && statSync(dirname(path)).isDirectory()
      ? lstatSync(path, { throwIfNoEntry: false })
      : undefined;
  const existing = found(join(folder, name));
  let isInTheWay =
    existing !== undefined && (!existing.isFile() || !(ours.has(name) || name === ".nojekyll"));
  for (let parent = posix.dirname(name); parent !== "."; parent = posix.dirname(parent))
    isInTheWay ||= found(join(folder, parent))?.isDirectory() === false;
  if (isInTheWay)
    throw new Error(
      `${join(folder, name)} cannot be written: something that Loupe did not make is in the way. Move it.`,
    );
}

/** Until every new file has been copied in beside it, the earlier site is not touched. */
export function writeSite(folder: string, files: SiteFiles): void {
  const earlier = filesOfEarlierSite(folder);
  const ours = new Set(earlier);
  for (const name of files.keys()) assertReplaceable(folder, name, ours);
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder))
    if (name.startsWith(STAGING)) rmSync(join(folder, name), { recursive: true });

  const staging = temporaryFolder(join(resolve(folder), STAGING));
  const names = [...files.keys()].sort((a, b) => ENTRY_POINTS.indexOf(a) - ENTRY_POINTS.indexOf(b));
  names.forEach((name, i) => {
    progress(`Writing ${folder}`, i / names.length);
    copyFileSync(files.get(name)!, join(staging, String(i)));
    chmodSync(join(staging, String(i)), 0o644);
  });
  const record = (listed: string[]): void => {
    writeFileSync(join(staging, RECORD), JSON.stringify({ format: MANIFEST_FORMAT, files: listed }));
    renameSync(join(staging, RECORD), join(folder, RECORD));
  };
  record([...new Set([...earlier, ...names])]);
  for (const name of names) mkdirSync(dirname(join(folder, name)), { recursive: true });
  names.forEach((name, i) => renameSync(join(staging, String(i)), join(folder, name)));
  for (const name of earlier) if (!files.has(name)) removeWithEmptyParents(folder, name);
  record(names);
}

function removeWithEmptyParents(folder: string, name: string): void {
  rmSync(join(folder, name), { force: true });
  for (let parent = posix.dirname(name); parent !== "."; parent = posix.dirname(parent)) {
    try {
      rmdirSync(join(folder, parent));
    } catch {
      // It still holds something.
      return;
    }
  }
}
