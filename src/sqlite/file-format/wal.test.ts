import { expect, test } from "vitest";
import { connect, readFixture } from "../../testing/databases";
import { foldWal } from "./wal";

const [database, log] = ["logged.db", "logged.db-wal"].map(readFixture);

async function rowsWith(logBytes, databaseBytes = database) {
  const folded = await foldWal(new Blob([databaseBytes]), new Blob([logBytes]));
  const sql = "select count(*), (select * from pragma_integrity_check) from notes";
  const [[count, integrity]] = await connect(new Uint8Array(await folded.arrayBuffer())).all({ sql });
  expect(integrity).toBe("ok");
  return Number(count);
}

test("committed rows appear, and uncommitted ones do not", async () => {
  expect(log.includes("never committed")).toBe(true);
  expect(await rowsWith(log)).toBe(200);
  expect(await rowsWith(new Uint8Array())).toBe(1);
});

test("a log cut anywhere gives the state at some commit", async () => {
  const counts = new Set();
  for (let length = 32; length < log.length; length += 211)
    counts.add(await rowsWith(log.subarray(0, length)));
  expect([...counts]).toEqual([1, 100, 200]);
});

test("the log ends at a damaged frame", async () => {
  const damaged = Buffer.from(log);
  damaged[log.indexOf("second commit")] ^= 1;
  expect(await rowsWith(damaged)).toBe(100);
});

test("a log that is damaged, or another database's, is refused", async () => {
  await expect(rowsWith(log.subarray(8))).rejects.toThrow("damaged");
  await expect(rowsWith(log, readFixture("museum.db"))).rejects.toThrow("another database");
});
