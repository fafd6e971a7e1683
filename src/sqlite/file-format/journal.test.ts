import { expect, test } from "vitest";
import { connect, readFixture } from "../../testing/databases";
import { isJournal, rollBack } from "./journal";

const [database, journal] = ["hot.db", "hot.db-journal"].map(
  (name) => new Uint8Array(readFixture(`foreign/${name}`)),
) as [Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>];
const ask = async (blob: Blob, sql: string): Promise<unknown> =>
  connect(new Uint8Array(await blob.arrayBuffer())).all({ sql });

test("a hot journal gives back the last commit", async () => {
  expect(Buffer.from(database).includes("uncommitted")).toBe(true);
  for (const tail of [[], [new Uint8Array(700).fill(7)]]) {
    const committed = await rollBack(new Blob([database]), new Blob([journal, ...tail]));
    expect(await ask(committed, "select state, count(*), sum(balance) from account group by 1")).toEqual([
      ["committed", 600n, 60000n],
    ]);
    expect(await ask(committed, "select * from pragma_integrity_check")).toEqual([["ok"]]);
    expect(await committed.text()).not.toContain("uncommitted");
  }
});

test("a spent journal changes nothing", async () => {
  const blob = new Blob([database]);
  for (const spent of [new Blob([]), new Blob([journal.slice().fill(0, 0, 28)])]) {
    expect(await isJournal("a.db-journal", spent)).toBe(true);
    expect(await rollBack(blob, spent)).toBe(blob);
  }
  expect(await isJournal("my-journal", blob)).toBe(false);
});

test("another database's journal is refused", async () => {
  const other = new Blob([new Uint8Array(readFixture("foreign/fk.db"))]);
  await expect(rollBack(other, new Blob([journal]))).rejects.toThrow("another database");
});
