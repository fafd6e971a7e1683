import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { FOLDER } from "./inputs.js";
import { settle } from "./tab.js";

function timed(work) {
  const started = performance.now();
  const result = work();
  return { ms: performance.now() - started, result };
}

export function nativeQueries(database, statements) {
  const { ms, result } = timed(() =>
    execFileSync("sqlite3", [database, statements.join(";")], { encoding: "utf8" }),
  );
  return { ms, count: Number(result.split(/[\n|]/)[0]) };
}

export function nativeExport(database, table) {
  const target = join(FOLDER, "exported.csv");
  const { ms } = timed(() =>
    execFileSync("sqlite3", [
      "-csv",
      "-header",
      "-cmd",
      `.output '${target}'`,
      database,
      `select * from ${table}`,
    ]),
  );
  const bytes = statSync(target).size;
  rmSync(target);
  return { ms, bytes };
}

export function nativeImport(csv) {
  const target = join(FOLDER, "imported.db");
  rmSync(target, { force: true });
  return timed(() => execFileSync("sqlite3", [target, `.import --csv '${csv}' trips`])).ms;
}

/** DuckDB-Wasm in Node, with the data already loaded. Returns a function that times some statements. */
export async function loadDuckDb(csv, table, { others = {}, time } = {}) {
  const dist = join(FOLDER, "node_modules/@duckdb/duckdb-wasm/dist");
  const duckdb = createRequire(import.meta.url)(join(dist, "duckdb-node-blocking.cjs"));
  const bundles = {
    mvp: { mainModule: join(dist, "duckdb-mvp.wasm") },
    eh: { mainModule: join(dist, "duckdb-eh.wasm") },
  };
  const database = await duckdb.createDuckDB(bundles, new duckdb.VoidLogger(), duckdb.NODE_RUNTIME);
  await database.instantiate();
  const connection = database.connect();
  connection.query("set autoinstall_known_extensions = false; set autoload_known_extensions = false");
  for (const [name, path] of Object.entries({ [table]: csv, ...others })) {
    database.registerFileBuffer(`${name}.csv`, readFileSync(path));
    // Without an extension it has no periods of a time that has a zone.
    const types = time && name === table ? `, types = {'${time}': 'timestamp'}` : "";
    connection.query(`create table ${name} as select * from read_csv('${name}.csv'${types})`);
  }
  return (statements) => {
    const { ms, result } = timed(() => statements.map((sql) => connection.query(sql)));
    return { ms, count: Number(result[0].getChildAt(0).get(0) ?? 0) };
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
