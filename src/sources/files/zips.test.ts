import { gzipSync } from "node:zlib";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { importAll, lowerLimit } from "../../importers/test-support";
import { readFixture } from "../../testing/databases";
import { choicesByTable } from "../address";
import { configText } from "../config/config-text";
import { importInputs } from "./import-inputs";
import { unpack } from "./library";

const zipOf = (files, options?) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(
        Object.entries(files).map(([path, content]) => [
          path,
          typeof content === "string" ? strToU8(content) : content,
        ]),
      ),
      options,
    ),
  );

async function open(zip, choices = []) {
  const notices = [];
  const reporter = {
    signal: new AbortController().signal,
    progress() {},
    notice: ({ text }) => notices.push(text),
  };
  const { blob, name, kind } = await unpack(new Blob([zip]), "all.zip", reporter);
  if (kind === "database") return { name, notices, bytes: Buffer.from(await blob.arrayBuffer()) };
  const inputs = await importInputs([{ blob, fileName: name, segment: name }], choicesByTable(choices));
  return importAll(...inputs.map(({ input }) => input));
}

test.each([0, 6])(
  "each data file in a zip of level %i is a table, with choices of its own",
  async (level) => {
    const zip = zipOf(
      {
        "d/towns.csv": "name,pop\nŁódź,670000\nÉvry,54000\n",
        "e/towns.json.gz": gzipSync('[{"a.b": 1}]'),
        "stops.txt": "id,name\n1,x\n",
        "notes.txt": "It was late, and the rain had not stopped.\nShe left, closing the door.\n",
        "README.md": "# Hello",
        "__MACOSX/d/._towns.csv": "\0\0",
      },
      { level },
    );
    const { reports, query } = await open(zip, [["towns_1.column.a.b", "text"]]);
    expect(reports.map(({ fileName, member, tables }) => `${fileName} ${member} ${tables[0].name}`)).toEqual([
      "all.zip d/towns.csv towns",
      "all.zip e/towns.json.gz towns_1",
      "all.zip stops.txt stops",
    ]);
    expect(reports[0].notes).toEqual(["Left out the zip's other files: “README.md”, “notes.txt”."]);
    expect(await query('select sum(pop), "a.b" from towns, towns_1')).toEqual([[724000n, "1"]]);
  },
);

test("a zipped database opens under its own name", async () => {
  const database = readFixture("museum.db");
  const { name, bytes, notices } = await open(zipOf({ "x/museum": database, "x/a.pdf": "%PDF" }));
  expect([name, bytes.equals(database), notices]).toEqual([
    "museum",
    true,
    [expect.stringContaining("“x/a.pdf”")],
  ]);
  await expect(open(zipOf({ "a.db": database, "b.db": database }))).rejects.toThrow("several databases");
});

test("a zip is refused by what it declares, and cannot declare too little", async () => {
  const inDirectory = (zip, field) => zip.lastIndexOf("PK\x01\x02") + field;
  const zip = zipOf({ "a.csv": `a\n${"1\n".repeat(1e6)}` });
  const script = zipOf({ "a.sql": "create table t (a);\n".repeat(1e5) });
  lowerLimit("scriptBytes", 1024 ** 2);
  expect((await open(script)).reports[0].error).toMatch(/script is larger than 1 MB/);
  lowerLimit("fileBytes", 1024 ** 2);
  await expect(open(zip)).rejects.toThrow("larger than 1 MB");
  zip.writeUInt32LE(5000, inDirectory(zip, 24));
  expect((await open(zip)).reports[0].error).toMatch(/cut off or damaged/);
  zip[inDirectory(zip, 8)] |= 1;
  expect((await open(zip)).reports[0].error).toMatch(/password/);
  await expect(open(zip.subarray(0, 500))).rejects.toThrow("cut off or damaged");
});

test.each([
  Buffer.from("title: Café grants\n", "latin1"),
  Buffer.from("\ufefftitle: Café grants\n", "utf16le"),
  Buffer.from("title: Café grants\n", "utf16le").swap16(),
  Buffer.from("\ufefftitle: Café grants\r"),
])("metadata is read as it was typed, case %#", async (bytes) => {
  expect(await configText(new Blob([bytes]), "m.yaml")).toBe("title: Café grants\n");
});
