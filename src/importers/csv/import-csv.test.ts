import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { importOne } from "../test-support";

const csv = (content, choices?) => importOne("t.csv", content, choices);

describe("files as people save them", () => {
  const clean = 'id,name,price\n1,Zoë €,1.5\n2,"two\n\nlines",1234.25\n';
  const utf16 = (text) => Buffer.from(text, "utf16le");
  test.each([
    ["clean", clean],
    ["a BOM", `\ufeff${clean}`],
    ["UTF-16", utf16(`\ufeff${clean}`)],
    ["big-endian UTF-16", utf16(`\ufeff${clean}`).swap16()],
    ["UTF-16 with no BOM", utf16(clean)],
    ["Windows-1252", Buffer.from(clean.replace("€", "\x80"), "latin1")],
    ["semicolons and decimal commas", clean.replaceAll(",", ";").replaceAll(".", ",")],
    ["thousands points", 'id;name;price\n1;Zoë €;1,5\n2;"two\n\nlines";1.234,25\n'],
    ["thousands commas", clean.replace("1234.25", '"1,234.25"')],
    ["tabs", clean.replaceAll(",", "\t")],
    ["pipes", clean.replaceAll(",", "|")],
    ["spaces after commas", clean.replaceAll(",", ", ")],
    ["a sep= line", `sep=;\n${clean.replaceAll(",", ";")}`],
    ["CR", 'id,name,price\r1,Zoë €,1.5\r2,"two\n\nlines",1234.25\r'],
    ["CRLF mixed with LF", 'id,name,"price"\r\n1,Zoë €,1.5\n2,"two\n\nlines","1234.25"\r\n'],
    ["no last newline", clean.trimEnd()],
    ["Ctrl-Z", `${clean}\x1a`],
    ["empty rows", `\n${clean.replace("1.5\n", "1.5\n\n,,\n")}\n\n`],
    ["a title", `Prices\n${clean}`],
    ["a padded title and a date", `Prices,,\nExported,2024-01-01,\n,,\n${clean}`],
    ["a comment", `# made by hand, today\n${clean}`],
    ["trailing delimiters", 'id,name,price,\n1,Zoë €,1.5,\n2,"two\n\nlines",1234.25,\n'],
    ["the header again", clean.replace("1.5\n", "1.5\nid,name,price\n")],
  ])("%s", async (_, content) => {
    expect(await csv(content)).toMatchObject({
      columns: "id INTEGER, name TEXT, price REAL",
      rows: [
        [1n, "Zoë €", 1.5],
        [2n, "two\n\nlines", 1234.25],
      ],
      doubts: [],
    });
  });
});

test("says what it skipped, padded and renamed", async () => {
  const { columns, rows, notes } = await csv("Report\na,A,,a_2\n1,2,3,4\n\n5,6\n7,8,9,10,x\n1,2,3,4\n");
  expect(columns).toBe("a INTEGER, A_3 INTEGER, column_3 INTEGER, a_2 INTEGER, column_5 TEXT");
  expect(rows.slice(1, 3)).toEqual([
    [5n, 6n, null, null, ""],
    [7n, 8n, 9n, 10n, "x"],
  ]);
  expect(notes.join("\n")).toMatch(/“Report”[^]*no values \(row 4\)[^]*Padded.*row 5[^]*Added.*row 6[^]*A_3/);
});

test.each([
  "0600000",
  "000000",
  "12E345",
  "12E3",
  "12345678901234567890",
  "+441234",
  "0x1F",
  "1e+999",
  "1.",
  "0.12345678901234567890123",
  "1-2",
])("%s stays as typed", async (value) => {
  expect((await csv(`code\n1.50\n${value}\n`)).rows).toEqual([["1.50"], [value]]);
});

test.each([
  [
    ["9223372036854775807", "", " -3 "],
    [2n ** 63n - 1n, null, -3n],
  ],
  [
    ["1", "1.0"],
    [1, 1],
  ],
  [
    ["1e-5", "1.5E3", ".5", "0.30000000000000004"],
    [1e-5, 1500, 0.5, 0.1 + 0.2],
  ],
  [
    ["9007199254740993", "0.5"],
    ["9007199254740993", "0.5"],
  ],
])("the column %j", async (cells, values) => {
  const { rows } = await csv(`k,v\n${cells.map((cell) => `a,${cell}\n`).join("")}`);
  expect(rows.map((row) => row[1])).toEqual(values);
});

test("the last row of a large file decides types and columns too", async () => {
  const body = Array.from({ length: 150_000 }, (_, i) => `${i},${i}.50,"é ${i}\n""x"""\n`).join("");
  const { columns, rows, query } = await csv(`a,b,c\n${body}0.5,007,,late\n`);
  expect(columns).toBe("a REAL, b TEXT, c TEXT, column_4 TEXT");
  expect([rows.length, rows[1], rows.at(-1)]).toEqual([
    150_001,
    [1, "1.50", 'é 1\n"x"', ""],
    [0.5, "007", "", "late"],
  ]);
  const intact = `select count(*) from t where c = 'é ' || (rowid - 1) || char(10) || '"x"'`;
  expect(await query(intact)).toEqual([[150_000n]]);
  expect(await query("select * from pragma_integrity_check")).toEqual([["ok"]]);
});

test("any text and any double survive", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a,;"\n é😀\\') }).map((value) => `x${value}`);
  const rows = fc.sample(fc.tuple(text, fc.double({ noNaN: true, min: -1e15, max: 1e15 })), {
    seed: 1,
    numRuns: 3000,
  });
  rows.push(["é".repeat(600_000), 0.5]);
  const body = rows.map(([a, b]) => `"${a.replaceAll('"', '""')}",${b}\n`).join("");
  expect((await csv(`a,b\n${body}`)).rows).toEqual(rows.map(([a, b]) => [a, b + 0]));
});

describe("doubt", () => {
  test("1.234 between semicolons stays text until the visitor chooses", async () => {
    const content = "a;b\nx;1.230\ny;2.500\n";
    expect(await csv(content)).toMatchObject({
      doubts: ["column.b"],
      rows: [
        ["x", "1.230"],
        ["y", "2.500"],
      ],
    });
    expect((await csv(content, { decimal: "comma" })).rows[0]).toEqual(["x", 1230n]);
    expect(await csv(content, { decimal: "point" })).toMatchObject({
      doubts: [],
      rows: [
        ["x", 1.23],
        ["y", 2.5],
      ],
    });
  });

  test("two delimiters that fit equally well", async () => {
    expect(await csv("net, EUR;gross, EUR\n1,5;2,5\n")).toMatchObject({
      doubts: ["delimiter"],
      rows: [[1.5, 2.5]],
    });
  });

  test("a first row of data is kept", async () => {
    expect(await csv("x,10\ny,20\n")).toMatchObject({
      doubts: ["header"],
      columns: "column_1 TEXT, column_2 INTEGER",
    });
    expect((await csv("x,10\ny,20\n", { header: "1" })).columns).toBe("x TEXT, 10 INTEGER");
  });

  test.each([
    ["land,2019,2020\nx,5,6\n", "land TEXT, 2019 INTEGER, 2020 INTEGER"],
    [",a\n0,x\n1,y\n", "column_1 INTEGER, a TEXT"],
    [",a\nx,p\ny,q\n", "column_1 TEXT, a TEXT"],
    ["price\n1,5\n2,25\n", "price REAL"],
    ["[id],[name]\n1,x\n", "[id] INTEGER, [name] TEXT"],
    ["a,b\n", "a TEXT, b TEXT"],
  ])("there is none about %j", async (content, columns) => {
    expect(await csv(content)).toMatchObject({ columns, doubts: [] });
  });

  test("a code page that does not read as Western", async () => {
    const content = Buffer.from("name\n\xcc\xee\xf1\xea\xe2\xe0\n", "latin1");
    expect((await csv(content)).doubts).toEqual(["encoding"]);
    expect((await csv(content, { encoding: "windows-1251" })).rows).toEqual([["Москва"]]);
  });

  test("a byte that is not UTF-8, after many rows that are", async () => {
    const content = Buffer.from(`a,b\n${"1,some text\n".repeat(120_000)}2,café\n`, "latin1");
    const { rows, chosen, tables } = await csv(content);
    expect([rows.length, rows.at(-1), chosen.encoding, tables.length]).toEqual([
      120_001,
      [2n, "café"],
      "windows-1252",
      1,
    ]);
  });

  test("one stray byte does not garble a UTF-8 file", async () => {
    const content = Buffer.concat([Buffer.from("name\nZoë Müller-Façé\n"), Buffer.of(0x61, 0xff)]);
    expect(await csv(content)).toMatchObject({
      doubts: ["encoding"],
      rows: [["Zoë Müller-Façé"], ["a\ufffd"]],
    });
  });
});

test("NA among numbers is kept if the visitor says so", async () => {
  expect((await csv("a\n1\nNA\n", { missing: "text" })).rows).toEqual([["1"], ["NA"]]);
  expect((await csv("a\n1\nNA\n", { missing: "null" })).rows).toEqual([[1n], [null]]);
});

test("an open quote never swallows rows", async () => {
  const content = 'a,b\n1,"x\n2,y\n3,z\n';
  const refused = await csv(content);
  expect(refused.error).toMatch(/Row 2 has a quote/);
  expect(refused.chosen).toMatchObject({ delimiter: "comma", quotes: "double", header: "1" });
  const rows = [
    [1n, '"x'],
    [2n, "y"],
    [3n, "z"],
  ];
  expect((await csv(content, { quotes: "none" })).rows).toEqual(rows);
  expect(await csv(content.replaceAll(",", "\t"))).toMatchObject({ rows, doubts: ["quotes"] });
});

test("quotes escaped with a backslash", async () => {
  expect((await csv('a,b\n1,"say \\"hi\\" now"\n')).rows).toEqual([[1n, 'say "hi" now']]);
});

test("choices are honoured, and nonsense in them is ignored aloud", async () => {
  const { rows, notes } = await csv("a b\n1 2\n", {
    delimiter: "space",
    header: "none",
    encoding: "__proto__",
  });
  expect(rows).toEqual([
    ["a", "b"],
    ["1", "2"],
  ]);
  expect(notes).toEqual(["Ignored “__proto__”, which is not a choice for encoding."]);
});
