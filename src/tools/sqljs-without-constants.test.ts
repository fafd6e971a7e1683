import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { withoutConstants } from "./sqljs-without-constants";

const BUILD = "node_modules/sql.js/dist/sql-wasm-browser";

test("sql.js answers and explains its errors without its constants", async () => {
  const script = withoutConstants(readFileSync(`${BUILD}.js`, "utf8"));
  const initSqlJs = new Function("module", `${script}; return initSqlJs;`)();
  const sqlJs = await initSqlJs({
    instantiateWasm(imports, done) {
      done(new WebAssembly.Instance(new WebAssembly.Module(readFileSync(`${BUILD}.wasm`)), imports));
      return {};
    },
  });
  const database = new sqlJs.Database();
  database.run("create table t as select 7 as n");
  expect(sqlJs.constants).toEqual({});
  expect(new sqlJs.Database(database.export()).exec("select n from t")[0].values).toEqual([[7]]);
  expect(() => database.run("select * from absent")).toThrow("no such table: absent");
});

test("a release that lists them in another way stops the build", () => {
  expect(() => withoutConstants("var constants = {};")).toThrow("another way");
});
