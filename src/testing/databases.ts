import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { ByteSource } from "../sqlite/bytes/byte-source";
import { Connection } from "../sqlite/connection";
import { Engines, needsSecondary } from "../sqlite/engines/engines";
import type { Engine } from "../sqlite/engines/engine";
import { Handle } from "../sqlite/statements/handle";
import type { Row } from "../sqlite/values";

const wasmPath = createRequire(import.meta.url).resolve("sql.js/dist/sql-wasm.wasm");
export const engines = new Engines(new WebAssembly.Module(readFileSync(wasmPath)));

export function bytesSource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

/** The file that a script makes. `inserts` maps a statement with `?` parameters to its rows. */
export async function buildDatabase(
  script: string,
  inserts: Record<string, Row[]> = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const buildOn = (engine: Engine): Uint8Array<ArrayBuffer> => {
    const writable = engine.openWritable();
    try {
      const handle = new Handle(engine, writable.db);
      handle.exec(script);
      for (const [sql, rows] of Object.entries(inserts)) insertRows(handle, sql, rows);
      return writable.serialize();
    } finally {
      writable.close();
    }
  };
  try {
    return buildOn(await engines.primary);
  } catch (error) {
    if (!needsSecondary(error)) throw error;
    return buildOn(await engines.secondary);
  }
}

function insertRows(handle: Handle, sql: string, rows: Row[]): void {
  const statement = handle.prepare(sql);
  // A commit for each row would take longer than the test.
  if (rows.length > 1) handle.exec("savepoint inserting");
  for (const row of rows) {
    row.forEach((value, i) => statement.bind(i + 1, value));
    statement.step();
    statement.reset();
  }
  statement.finalize();
  if (rows.length > 1) handle.exec("release inserting");
}

export function connect(bytes: Uint8Array): Connection {
  return new Connection(engines, { main: bytesSource(bytes) });
}

export function readFixture(name: string): Buffer {
  return readFileSync(new URL(`../../e2e/fixtures/${name}`, import.meta.url));
}
