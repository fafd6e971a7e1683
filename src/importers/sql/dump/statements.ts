import { DEFAULT_SCHEMA, type Catalog, type DumpedTable, type Place } from "./catalog";
import { copiedLine, copiedRows } from "./copy";
import { columnNamed, columnOf, plainColumn } from "./definitions";
import type { Omissions } from "./omissions";
import { skipRoutine } from "./routines";
import { insertedRows, type ReadRows } from "./rows";
import { Scanner, type Token } from "./scanner";
import { SchemaChanges } from "./schema-changes";
import { after, identifier, isSign, isWord, items, namesInBrackets, numberAfter } from "./tokens";
import { takeName, wordOf, type Name } from "./tokens";

const ROUTINES = ["trigger", "function", "procedure", "event", "rule"];
const OBJECTS = [...ROUTINES, "view", "index", "policy", "type", "extension", "aggregate"];
const CREATED = [
  ...OBJECTS,
  "table",
  "domain",
  "sequence",
  "database",
  "schema",
  "role",
  "user",
  "publication",
];
/** These leave every row as it is. */
const HARMLESS =
  /^(select|show|desc(ribe)?|explain|begin|start|commit|end|savepoint|release|lock|unlock|flush|grant|revoke|comment|analy[sz]e|vacuum|optimize|reindex|cluster|refresh|reset|security|discard|checkpoint|change|stop)$/;
/** The clients take these to the end of the line. The last is a warning that got into the file. */
const LINE_COMMAND = /^(?:\\|(?:delimiter|source|use)[ \t`]|(?:mysqldump|mariadb-dump|pg_dump|warning):)/i;

/** Reads one script into a catalog: its tables, and the places of their rows. */
export class StatementReader {
  private readonly place: Place = { database: "", schemas: [] };
  private readonly schema: SchemaChanges;
  private lastKeys: readonly string[] = [];
  private start = 0;

  /** @param adopt Finds a table that the catalog lacks among those that are already in the database. */
  constructor(
    private readonly scanner: Scanner,
    private readonly catalog: Catalog,
    private readonly omissions: Omissions,
    private readonly adopt: (table: DumpedTable) => void,
  ) {
    this.schema = new SchemaChanges(catalog, this.place, omissions);
  }

  readStatement(): void {
    const { scanner } = this;
    this.start = scanner.at;
    if (LINE_COMMAND.test(scanner.peek(16))) return this.readCommand();
    const first = scanner.next();
    const verb = wordOf(first);
    if (first.kind === "end") return;
    if (verb === "insert" || verb === "replace") return this.readInsert(verb);
    if (verb === "create") return this.readCreate();
    const tokens = scanner.rest();
    if (verb === "copy") this.readCopy(tokens);
    else if (verb === "set") this.readSet(tokens);
    else if (verb === "alter" || verb === "drop" || verb === "rename") this.readChange(verb, tokens);
    else if (verb === "truncate" || verb === "delete" || verb === "update") this.readEdit(verb, tokens);
    else if (verb === "load" && after(tokens, "infile")) {
      const table = this.table(takeName(after(tokens, "into", "table") ?? []));
      this.omissions.files.push({ path: after(tokens, "infile")![0]?.text ?? "", table });
    } else if (verb === "do" && isWord(tokens[0], "setval")) return;
    else if (!HARMLESS.test(verb) || after(tokens, "into")) this.leaveOut();
  }

  private leaveOut(): void {
    const { scanner, start } = this;
    const text = scanner.decode(scanner.script.subarray(start, Math.min(scanner.at, start + 200)));
    this.omissions.notRun.add(text.replace(/;\s*$/, ""));
  }

  private readCommand(): void {
    const { scanner, place, start } = this;
    const bytes = scanner.line()!;
    const [, command = "", rest = ""] = /^(\\?[\w.]*)\s*(.*?)\s*$/s.exec(scanner.decode(bytes)) ?? [];
    const name = command.toLowerCase();
    if (name === "\\." && !rest)
      throw scanner.fault("has rows with no COPY … FROM stdin above them", "Correct it.");
    if (name === "delimiter")
      scanner.settings = { ...scanner.settings, delimiter: rest.split(/\s/)[0] || ";" };
    else if (name === "use") {
      // Another statement may follow on the same line.
      scanner.at = start + name.length;
      place.schemas = [scanner.next().text];
    } else if (name === "\\c" || name === "\\connect") {
      const [, quoted, bare] = /dbname='(.*)'|^(?:-\S+\s+)?("[^"]*"|[^\s;]*)/.exec(
        rest.replace(/^.*(?=dbname=)/, ""),
      )!;
      if (bare !== "-") [place.database, place.schemas] = [quoted ?? bare!.replaceAll('"', ""), []];
    } else if (/^(source|\\(\.|ir?|include(_relative)?))$/.test(name)) {
      this.omissions.files.push({ path: rest.replace(/^['"]|['"]?\s*;?$/g, "") });
    } else if (name === "\\copy") {
      const line = new Scanner(bytes.subarray(name.length), scanner.dialect, scanner.decode);
      this.readCopy(line.rest(), true);
    }
  }

  private readSet(tokens: Token[]): void {
    const { scanner } = this;
    const text = tokens.map((token) => token.text).join(" ");
    const path = after(tokens, "search_path") ?? (isWord(tokens[0], "schema") ? tokens : undefined);
    if (path) {
      const names = items(path.slice(1)).flatMap(([name]) => identifier(name).split(/\s*,\s*/));
      this.place.schemas = names.filter((name) => !["", "$user", "pg_catalog", "default"].includes(name));
    } else if (/\bstandard_conforming_strings\b/i.test(text)) {
      scanner.settings = { ...scanner.settings, hasEscapes: /\b(off|false)$/i.test(text) };
    } else if (/\bsql_mode =/i.test(text)) {
      scanner.settings = { ...scanner.settings, hasEscapes: !/NO_BACKSLASH_ESCAPES/i.test(text) };
    } else if (/\bdatestyle\b/i.test(text)) {
      scanner.settings = { ...scanner.settings, isDayFirst: /dmy|euro|german/i.test(text) };
    }
  }

  private readCreate(): void {
    const { scanner, catalog } = this;
    let token = scanner.next();
    while (token.kind !== "end" && !isWord(token, ...CREATED)) token = scanner.next();
    const kind = wordOf(token);
    if (!kind) return;
    if (ROUTINES.includes(kind)) {
      const start = scanner.at;
      this.omissions.skip(kind, takeName(Array.from({ length: 6 }, () => scanner.next())).label);
      scanner.at = start;
      return skipRoutine(scanner);
    }
    const tokens = scanner.rest();
    if (kind === "table") return this.schema.create(tokens);
    const name = takeName(tokens);
    if (kind === "domain") {
      const type = tokens.slice(isWord(tokens[0], "as") ? 1 : 0);
      const domain = columnOf([token, ...type], catalog);
      const [own, schema] = [name.parts.at(-1)!, name.parts.at(-2) ?? this.place.schemas[0]];
      catalog.domains.set(own, domain).set(`${schema ?? DEFAULT_SCHEMA.postgres}.${own}`, domain);
    } else if (kind === "sequence") {
      catalog.sequences.set(name.label.toLowerCase(), numberAfter(tokens, "start") ?? 1n);
    } else if (OBJECTS.includes(kind))
      this.omissions.skip(kind, isWord(tokens[0], "on") || kind !== "index" ? name.label : undefined);
    // A dump makes an empty table stand in for a view until the end.
    if (kind === "view" && catalog.exactly(name, this.place)?.runs.length === 0) this.schema.drop(name);
  }

  private readChange(verb: string, tokens: Token[]): void {
    const rest = isWord(tokens[0], "table") ? tokens.slice(1) : isWord(tokens[1], "table") && tokens.slice(2);
    if (!rest) return;
    if (verb === "alter") return this.schema.alter(rest);
    for (const item of items(rest)) {
      const name = takeName(item);
      const table = verb === "rename" && this.catalog.find(name, this.place);
      if (table) this.catalog.rename(table, takeName(item.slice(1)));
      else if (verb === "drop") this.schema.drop(name);
    }
  }

  /** Scripts often clear a table before they fill it. Any other change to rows takes a server. */
  private readEdit(verb: string, tokens: Token[]): void {
    if (isWord(tokens[0], "table", "from")) tokens.shift();
    for (const item of verb === "truncate" ? items(tokens) : [tokens]) {
      const table = this.catalog.find(takeName(item), this.place);
      const hasPartitions = this.catalog.tables.some(({ parents }) => table && parents.includes(table.id));
      if (!hasPartitions && table?.runs.length === 0) continue;
      const clears = verb === "truncate" || (verb === "delete" && item.length === 0);
      if (clears && !hasPartitions && !table?.isNative)
        Object.assign(table ?? {}, { runs: [], isChanged: true });
      else this.leaveOut();
    }
  }

  private readInsert(verb: string): void {
    const { scanner } = this;
    const tokens: Token[] = [];
    const startsRows = (token: Token): boolean =>
      isWord(token, "values", "value") &&
      !isWord(tokens.at(-1), "into", "system", "user") &&
      !["(", ",", "."].some((sign) => isSign(tokens.at(-1), sign));
    for (
      let token = scanner.nextNamed();
      !startsRows(token) || tokens.length === 0;
      token = scanner.nextNamed()
    ) {
      if (isWord(token, "select", "set")) scanner.rest();
      if (token.kind === "end" || isWord(token, "select", "set")) return this.leaveOut();
      tokens.push(token);
    }
    const ignores = tokens.slice(0, 2).some((token) => isWord(token, "ignore"));
    while (isWord(tokens[0], "ignore", "delayed", "low_priority", "high_priority", "into")) tokens.shift();
    const table = this.addRun(tokens, insertedRows);
    scanner.skipRows();
    const tail = scanner.rest();
    if (verb === "replace") table.onConflict = "replace";
    else if (ignores || after(tail, "do", "nothing")) table.onConflict = "ignore";
  }

  private readCopy(tokens: Token[], isOnNextLine = false): void {
    const { scanner } = this;
    const [source, ...options] = after(tokens, "from") ?? [];
    if (!source) return;
    if (!isWord(source, "stdin")) {
      const path =
        source.kind === "string" ? source.text : [source, ...options].map(({ text }) => text).join(" ");
      this.omissions.files.push({ path, table: this.table(takeName(tokens)) });
      return;
    }
    if (options.some((token) => isWord(token, "binary")))
      throw scanner.fault("has rows in COPY's binary format", "Dump them as text, with pg_dump.");
    if (!isOnNextLine) scanner.line();
    this.addRun(tokens, copiedRows(options));
    while (copiedLine(scanner));
  }

  /** @param tokens The table's name, and perhaps its columns. */
  private addRun(tokens: Token[], read: ReadRows): DumpedTable {
    const { scanner } = this;
    const table = this.table(takeName(tokens));
    const listed: string[] = [];
    for (const name of isSign(tokens[0], "(") ? namesInBrackets(tokens) : []) {
      const known = columnNamed(table, name)?.key;
      // A dump of data alone has no definitions.
      if (known === undefined || listed.includes(known))
        table.columns = [...table.columns, plainColumn(name)];
      listed.push(known === undefined || listed.includes(known) ? name : known);
    }
    const keys = listed.length > 0 ? listed : table.columns.map(({ key }) => key);
    // A dump may have a statement for each row, so equal lists are shared.
    if (keys.join("\n") !== this.lastKeys.join("\n")) this.lastKeys = keys;
    const { at, settings } = scanner;
    table.runs.push({ scanner, at, settings, read, keys: this.lastKeys, columns: table.columns });
    table.isChanged = true;
    return table;
  }

  private table(name: Name): DumpedTable {
    const known = this.catalog.find(name, this.place);
    if (known) return known;
    const table = this.catalog.add(name, this.place);
    this.adopt(table);
    return table;
  }
}
