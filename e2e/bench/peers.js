import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { FOLDER } from "./inputs.js";
import { settle } from "./tab.js";

export const FACETS = ["vendor_id", "borough", "payment", "passengers"];

/** The count and the four facets, as Datasette would ask for them. */
export function summarySql(where) {
  const facet = (column) =>
    `select ${column}, count(*) as n from trips where ${where} and ${column} is not null group by 1 order by n desc, 1 limit 31`;
  return [`select count(*) from trips where ${where}`, ...FACETS.map(facet)];
}

function timed(work) {
  const started = performance.now();
  const result = work();
  return { ms: performance.now() - started, result };
}

export function nativeQueries(database, statements) {
  const { ms, result } = timed(() =>
    execFileSync("sqlite3", [database, statements.join(";")], { encoding: "utf8" }),
  );
  return { ms, count: Number(result.split("\n")[0]) };
}

export function nativeImport(csv) {
  const target = join(FOLDER, "imported.db");
  rmSync(target, { force: true });
  return timed(() => execFileSync("sqlite3", [target, `.import --csv '${csv}' trips`])).ms;
}

/** DuckDB-Wasm in Node, with the data already loaded. Returns a function that times a summary. */
export async function loadDuckDb(csv) {
  const dist = join(FOLDER, "node_modules/@duckdb/duckdb-wasm/dist");
  const duckdb = createRequire(import.meta.url)(join(dist, "duckdb-node-blocking.cjs"));
  const bundles = {
    mvp: { mainModule: join(dist, "duckdb-mvp.wasm") },
    eh: { mainModule: join(dist, "duckdb-eh.wasm") },
  };
  const database = await duckdb.createDuckDB(bundles, new duckdb.VoidLogger(), duckdb.NODE_RUNTIME);
  await database.instantiate();
  database.registerFileBuffer("trips.csv", readFileSync(csv));
  const connection = database.connect();
  connection.query("create table trips as select * from read_csv('trips.csv')");
  return (where) => {
    const { ms, result } = timed(() => summarySql(where).map((sql) => connection.query(sql)));
    return { ms, count: Number(result[0].getChildAt(0).get(0)) };
  };
}

/** From the start of a navigation, with an empty cache, until Python is ready. */
export async function pyodideBoot(browser, host) {
  const script = `import { loadPyodide } from "./node_modules/pyodide/pyodide.mjs";
    window.booted = loadPyodide().then(() => performance.now());`;
  const page = await browser.newPage();
  await settle();
  await page.goto(host.put("pyodide.html", `<script type="module">${script}</script>`));
  const ms = await page.evaluate(() => window.booted);
  await page.close();
  return ms;
}
