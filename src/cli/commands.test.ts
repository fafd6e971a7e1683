import { execFileSync, spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { buildDatabase, engines, readFixture } from "../testing/databases";
import { filesUnder } from "./package-files";
import { createProgram } from "./program";

// These tests need no build: a page and an empty style sheet stand for the app.
vi.mock("./package-files", async (original) => ({
  ...(await original<object>()),
  appFiles: () => filesUnder("app"),
  engines: () => engines,
}));

const ROOT = process.cwd();
const PAGE = readFileSync("index.html", "utf8").replace(
  "</head>",
  '<link rel="stylesheet" href="./start.css"></head>',
);

/** @param files Bytes, text or JSON, by path. */
function write(files: Record<string, string | object>): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(name), { recursive: true });
    writeFileSync(
      name,
      typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
  }
}

/** Every file under a folder, hidden or not, by its path in it. */
function read(folder: string): Map<string, string> {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    statSync(join(folder, name)).isFile(),
  );
  return new Map(names.sort().map((name) => [name, readFileSync(join(folder, name), "latin1")]));
}

async function publishTo(folder: string, ...args: string[]): Promise<void> {
  const program = createProgram();
  for (const command of program.commands) command.exitOverride();
  await program.parseAsync(["publish", ...args, "-o", folder], { from: "user" });
}

const publish = (...args: string[]) => publishTo("out", ...args);

function firstDatabase() {
  type Site = { manifest: { databases: [{ parts: string[]; tables: object }] } };
  return (JSON.parse(readFileSync("out/loupe.json", "utf8")) as Site).manifest.databases[0];
}

let workspace: string;

beforeEach(() => {
  process.chdir((workspace = mkdtempSync(join(tmpdir(), "loupe-test-"))));
  write({ "app/index.html": PAGE, "app/start.css": "" });
  for (const stream of [process.stdout, process.stderr]) vi.spyOn(stream, "write").mockReturnValue(true);
});

afterEach(() => {
  vi.restoreAllMocks();
  process.chdir(ROOT);
  rmSync(workspace, { recursive: true });
});

it.each([
  ["page.db", /HTML web page/],
  ["museum.db -c bad.yaml", /settings.default_page_size/],
  ["museum.db --fts donors:nope", /no column called nope/],
  ["museum.db --fts objects:title", /objects_fts exists already/],
  ["museum.db --part-size 200", /from 0.01 to 99/],
])("publish %s names the mistake, and writes nothing", async (args, cause) => {
  write({
    "museum.db": readFixture("museum.db"),
    "page.db": "<!doctype html>",
    "bad.yaml": "settings: {default_page_size: lots}",
  });
  await expect(publish(...args.split(" "))).rejects.toThrow(cause);
  expect(existsSync("out")).toBe(false);
});

it("publishing again replaces only its own files, and a failure leaves the site whole", async () => {
  const plugin = (body: string) => ({ "p.js": `export default { publish({ addFile }) { ${body} } }` });
  const inputs = ["d.db", "-c", "c.json"];
  write({
    "d.db": await buildDatabase("create table earlier (a)"),
    ...plugin('addFile("old/extra.txt", "x")'),
    "c.json": { install: ["p.js"] },
    "theirs/notes.txt": "mine",
  });
  await expect(publishTo("theirs", ...inputs)).rejects.toThrow("left alone");
  expect(readdirSync("theirs")).toEqual(["notes.txt"]);

  await publish(...inputs);
  write({ "out/CNAME": "data.example.com", "d.db": await buildDatabase("create table later (a)") });
  const before = read("out");
  expect(before.get("old/extra.txt")).toBe("x");
  for (const [body, cause] of [
    ['throw new Error("bang")', "bang"],
    ['addFile("../escaped", "")', "not a path inside the site"],
    ['addFile("CNAME", "")', "is in the way"],
    ['addFile("index.html", "")', "Two files"],
  ] as const) {
    write(plugin(body));
    await expect(publish(...inputs)).rejects.toThrow(cause);
    expect(read("out")).toEqual(before);
  }
  write(plugin(""));
  await publish(...inputs);
  const after = [...read("out").keys()].filter((name) => /^(-\/|old|CNAME)/.test(name));
  expect(after).toEqual([expect.stringMatching(/^-\/parts/), "CNAME"]);
  expect(before.has(after[0]!)).toBe(false);
});

it("--columns refuses a name that is not there, and --no-columns writes none", async () => {
  write({
    "trips.db": await buildDatabase(`create table trips (id integer primary key, borough text);
      with recursive n(i) as (select 1 union all select i + 1 from n where i < 2000)
      insert into trips select i, char(65 + i % 7) from n`),
    "c.json": { settings: { max_whole_download_mb: 0 } },
  });
  const tablesWith = async (...options: string[]) => {
    await publish("trips.db", "-c", "c.json", ...options);
    return Object.keys(firstDatabase().tables);
  };
  await expect(tablesWith("--columns", "trips:fair")).rejects.toThrow(
    "no column called fair. It has id, borough",
  );
  expect(await tablesWith()).toEqual(["trips"]);
  expect(await tablesWith("--no-columns")).toEqual([]);
});

describe("what would be in the clear is refused", () => {
  const STAFF = "3f9c1be2a7d04e58b6c1f0a9d27e84b5c3a1906d";
  const TRUSTEE = "b81d7e05c4a9f3620d5e8b1a47c9e2f6083d5a7c";
  const withToken = (token: unknown, more: object) => ({
    ...more,
    plugins: { "datasette-auth-tokens": { tokens: [{ token, actor: { id: "a" } }] } },
  });
  const hiding = (table: string, more?: object) => ({
    ...more,
    databases: { d: { tables: { [table]: { allow: { id: "a" } } } } },
  });
  const refusals: [object, RegExp][] = [
    [hiding("t"), /no tokens/],
    [withToken("correct-horse-battery-password", {}), /too weak/],
    [withToken({ $env: "UNSET_TOKEN" }, {}), /UNSET_TOKEN/],
    [withToken(STAFF, hiding("typo")), /no such table/],
    [withToken(STAFF, { databases: { typo: { allow: { id: "a" } } } }), /would protect nothing/],
    [withToken(STAFF, { databases: { d: { alow: { id: "a" } } } }), /Did you mean allow/],
    [withToken(STAFF, { allow: "a" }), /allow: expected/],
    [withToken(STAFF, hiding("audited")), /trigger copies from a private table into audit/],
    [withToken(STAFF, hiding("t", { extra_css_urls: ["d.db"] })), /d.db would be published in the clear/],
    [
      withToken(STAFF, hiding("t", { templates: ["table-d-t.html"] })),
      /table-d-t.html would be published in the clear/,
    ],
    [withToken(TRUSTEE, {}), /can be read in the database d/],
    [withToken(STAFF, { description: STAFF }), /can be read in loupe.json/],
    [{ plugins: { "datasette-indieauth": { restrict_access: "https://example.com/" } } }, /restrict_access/],
    [{ plugins: { "datasette-remote-actors": { token: "abc" } } }, /is a secret/],
  ];

  for (const [config, cause] of refusals) {
    it(cause.source, async () => {
      const database = await buildDatabase(`create table t (a); insert into t values ('${TRUSTEE}');
        create table audited (a); create table audit (a);
        create trigger copy after update on audited begin insert into audit values (old.a); end`);
      write({ "d.db": database, "c.json": config, "table-d-t.html": "" });
      await expect(publish("d.db", "-c", "c.json")).rejects.toThrow(cause);
    });
  }

  it("a trigger on a public table that reads a private one, through a view", async () => {
    const database =
      await buildDatabase(`create table pay (who, amount); create view paid as select * from pay;
      create table visits (who); create table log (a);
      create trigger note after insert on visits begin insert into log select amount from paid where who = new.who; end`);
    const publishWith = (tables: object) => {
      write({ "d.db": database, "c.json": { databases: { d: { tables } } } });
      return publish("d.db", "-c", "c.json");
    };
    await expect(publishWith({ pay: { allow: false } })).rejects.toThrow(
      "copies from a private table into log",
    );
    await publishWith({ pay: { allow: false }, log: { allow: true } });
    expect(existsSync("out/loupe.json")).toBe(true);
  });
});

describe.runIf(spawnSync("sqlite3", ["-version"]).status === 0)(
  "in files that the sqlite3 program makes and checks",
  () => {
    const sqlite3 = (path: string, sql: string) => execFileSync("sqlite3", [path, sql], { encoding: "utf8" });

    /** Writes the first published database to `published.db`, and returns its bytes. */
    function publishedBytes(): Buffer {
      const bytes = Buffer.concat(firstDatabase().parts.map((name) => readFileSync(`out/${name}`)));
      write({ "published.db": bytes });
      return bytes;
    }

    const DELETIONS = `pragma secure_delete = off;
  create table t (a, b); create index by_a on t (a); create table w (k primary key, v) without rowid;
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 900)
  insert into t select iif(i % 3, 'kept', 'zqgone') || i, replace(printf('%.*c', i * 2, '.'), '.', iif(i % 3, 'k', 'zqgone')) from n;
  insert into w select a || b, rowid from t;
  create table no_index (a); insert into no_index (rowid, a) values (5, 'x'), (70, 'zqgone'), (900, 'y');
  create table dropped_zqgone (a); insert into dropped_zqgone select b from t where a like 'zq%';
  delete from t where a like 'zq%'; delete from w where k like 'zq%'; delete from no_index where rowid = 70;
  drop table dropped_zqgone;`;
    const CONTENT = "select rowid, * from t; select * from w; select rowid, * from no_index";
    const renamed = (from: string, to: string) =>
      `pragma writable_schema = on; update sqlite_master set sql = replace(sql, '${from}', '${to}');`;

    const KINDS: Record<string, { first?: string; last?: string; isRebuilt?: boolean }> = {
      "an ordinary database": { isRebuilt: true },
      "one in WAL mode": { first: "pragma journal_mode = wal;", isRebuilt: true },
      "one in UTF-16": {
        first: "pragma encoding = 'UTF-16le'; pragma auto_vacuum = incremental; pragma page_size = 1024;",
      },
      "one with its own collation": {
        last: `create table c (a collate nocase unique); insert into c values ('b'), ('A'); ${renamed("nocase", "localized")}`,
      },
      "one with its own function": {
        last: `create table c (a check (upper(a) = a)); ${renamed("upper(", "shout(")}`,
      },
    };

    for (const [kind, { first = "", last = "", isRebuilt }] of Object.entries(KINDS)) {
      it(`nothing deleted is published from ${kind}, and rowids are kept`, async () => {
        sqlite3("d.db", first + DELETIONS + last);
        const mark = Buffer.from("zqgone", kind.includes("UTF-16") ? "utf16le" : "utf8");
        const input = readFileSync("d.db");
        expect(input.includes(mark)).toBe(true);
        await publish("d.db");
        const bytes = publishedBytes();
        expect(bytes.includes(mark)).toBe(false);
        if (isRebuilt) expect(bytes.length).toBeLessThan(input.length / 2);
        const ask = (name: string, sql: string) =>
          sqlite3(
            name,
            sql.replace("from t", "from t where rowid % 7 = 1").replace("* from w", "v, length(k) from w"),
          );
        expect(ask("published.db", CONTENT)).toBe(ask("d.db", CONTENT));
        const restore = renamed("localized", "nocase") + renamed("shout(", "upper(");
        sqlite3("published.db", restore);
        expect(sqlite3("published.db", "pragma integrity_check")).toBe("ok\n");
      });
    }

    it("search and spatial indexes forget deleted rows too", async () => {
      sqlite3(
        "d.db",
        `create virtual table five using fts5 (a); create virtual table four using fts4 (a);
    create table notes (a); create virtual table unsynced using fts5 (a, content=notes);
    insert into notes values ('kept'), ('zqgone'); insert into unsynced (unsynced) values ('rebuild');
    insert into five select a from notes; insert into four select a from notes;
    delete from five where rowid = 2; delete from four where rowid = 2; delete from notes where rowid = 2;
    create virtual table places using rtree_i32 (id, low, high, +label);
    insert into places values (1, 1, 2, 'a'), (2, 0x7a71676f, 0x7a71676f, 'b'); delete from places where id = 2; vacuum`,
      );
      expect(String(readFileSync("d.db")).match(/zqgo/g)!.length).toBeGreaterThan(3);
      await publish("d.db");
      expect(publishedBytes().includes("zqgo")).toBe(false);
      const found = ["five", "four", "unsynced"].map(
        (index) => `select rowid from ${index} where ${index} match 'kept';`,
      );
      expect(sqlite3("published.db", `${found.join("")} select *, rtreecheck('places') from places`)).toBe(
        "1\n1\n1\n1|1|2|a|ok\n",
      );
    });
  },
);
