import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";

export const FOLDER = resolve(".bench");
const PEERS = { pyodide: "314.0.8", "@duckdb/duckdb-wasm": "1.32.0" };

/** Makes a file once, under another name until it is whole. */
export function made(name, make) {
  const path = join(FOLDER, name);
  if (existsSync(path)) return path;
  console.error(`Making ${name}`);
  mkdirSync(FOLDER, { recursive: true });
  rmSync(`${path}.part`, { force: true });
  make(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}

export function tripsDatabase(rows) {
  const input = readFileSync(new URL("trips.sql", import.meta.url));
  return made(`trips-${rows}.db`, (path) =>
    execFileSync("sqlite3", ["-cmd", `.parameter set :rows ${rows}`, path], { input }),
  );
}

export function articlesDatabase() {
  const input = readFileSync(new URL("articles.sql", import.meta.url));
  return made("articles.db", (path) => execFileSync("sqlite3", [path], { input }));
}

export function csvOf(database, table, name = basename(database, ".db")) {
  const args = (path) => ["-csv", "-header", "-cmd", `.output '${path}'`, database, `select * from ${table}`];
  return made(`${name}.csv`, (path) => execFileSync("sqlite3", args(path)));
}

export function tripsCsv(rows) {
  return csvOf(tripsDatabase(rows), "trips");
}

/** The peers live in the benchmark's own folder, so that `npm install` stays small. */
export function installPeers() {
  if (Object.keys(PEERS).every((name) => existsSync(join(FOLDER, "node_modules", name)))) return;
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, "package.json"), JSON.stringify({ private: true, dependencies: PEERS }));
  execFileSync("npm", ["install", "--no-audit", "--no-fund"], { cwd: FOLDER, stdio: ["ignore", 2, 2] });
}
