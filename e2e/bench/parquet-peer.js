import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "vite";
import { FOLDER, made, tripsCsv } from "./inputs.js";
import { settle } from "./tab.js";
import { TRIPS } from "./tables.js";

/** The last release with Parquet built in. Later ones fetch it from DuckDB's own host, which is not the one measured. */
const VERSION = "1.28.0";
const PEER = join(FOLDER, "parquet-peer");
const DIST = join(PEER, "node_modules/@duckdb/duckdb-wasm/dist");

function install() {
  if (existsSync(DIST)) return;
  mkdirSync(PEER, { recursive: true });
  const dependencies = { "@duckdb/duckdb-wasm": VERSION };
  writeFileSync(join(PEER, "package.json"), JSON.stringify({ private: true, dependencies }));
  execFileSync("npm", ["install", "--no-audit", "--no-fund"], { cwd: PEER, stdio: ["ignore", 2, 2] });
}

/** As DuckDB itself writes it, with Zstandard. */
export async function tripsParquet(rows, copies = 1) {
  install();
  const duckdb = createRequire(import.meta.url)(join(DIST, "duckdb-node-blocking.cjs"));
  const bundles = {
    mvp: { mainModule: join(DIST, "duckdb-mvp.wasm") },
    eh: { mainModule: join(DIST, "duckdb-eh.wasm") },
  };
  const database = await duckdb.createDuckDB(bundles, new duckdb.VoidLogger(), duckdb.NODE_RUNTIME);
  await database.instantiate();
  return made(`trips-${rows * copies}.parquet`, (path) => {
    database.registerFileBuffer("trips.csv", readFileSync(tripsCsv(rows)));
    const all = Array(copies).fill("select * from read_csv_auto('trips.csv')").join(" union all ");
    database.connect().query(`copy (${all}) to '${path}' (format parquet, compression zstd)`);
  });
}

const SCRIPT = `import * as duckdb from "@duckdb/duckdb-wasm";
  window.answer = (async () => {
    const database = new duckdb.AsyncDuckDB(new duckdb.VoidLogger(), new Worker("duckdb-browser-eh.worker.js"));
    await database.instantiate(new URL("duckdb-eh.wasm", location.href).href);
    const bootMs = performance.now();
    await database.registerFileURL("trips.parquet", new URL("trips.parquet", location.href).href, duckdb.DuckDBDataProtocol.HTTP, false);
    const connection = await database.connect();
    await connection.query("pragma enable_object_cache; create view trips as select * from read_parquet('trips.parquet')");
    const results = [];
    for (const sql of window.statements) results.push(await connection.query(sql));
    const [firstId, count] = results.slice(0, 2).map((result) => Number(result.getChildAt(0).get(0)));
    return { ms: performance.now(), bootMs, firstId, count };
  })();`;

/** Puts DuckDB-Wasm and the table in a site. Returns what times a view's rows, count and facets from an empty cache. */
export async function duckDbOnParquet(site, rows) {
  install();
  const outDir = join(site, "duckdb");
  writeFileSync(join(PEER, "main.js"), SCRIPT);
  writeFileSync(join(PEER, "index.html"), '<script type="module" src="./main.js"></script>');
  await build({
    root: PEER,
    base: "./",
    configFile: false,
    logLevel: "error",
    build: { outDir, emptyOutDir: true },
  });
  for (const name of ["duckdb-browser-eh.worker.js", "duckdb-eh.wasm"])
    copyFileSync(join(DIST, name), join(outDir, name));
  copyFileSync(await tripsParquet(rows), join(outDir, "trips.parquet"));
  return async (browser, host, { where, order }) => {
    const page = await browser.newPage({ ignoreHTTPSErrors: true });
    const statements = [
      `select * from trips where ${where} order by ${order} limit 101`,
      ...TRIPS.summarySql(where),
    ];
    await page.addInitScript((given) => (window.statements = given), statements);
    await settle();
    host.log = [];
    await page.goto(`${host.url}duckdb/index.html`);
    const answer = await page.evaluate(() => window.answer);
    await page.close();
    return { ...answer, data: host.bytesSent((name) => name.endsWith(".parquet")) };
  };
}
