import { addItem, isSign, isWord, items, namesInBrackets, takeName, type Definition } from "./definitions";
import type { DumpedTable } from "./dumped-table";
import { copiedRows, insertedRows } from "./rows";
import type { Scanner, Token } from "./scanner";

const OBJECTS = "view|index|trigger|function|procedure|event|rule|policy|type|domain|extension|aggregate";
const OBJECT = new RegExp(`^(?:${OBJECTS})$`, "i");
const HIDDEN_OBJECT = new RegExp(`\\b(view|trigger|function|procedure|event)\\s+\`((?:[^\`]|\`\`)+)\``, "gi");
const CHANGES_ROWS = /^(update|delete|truncate|merge|load|call|do)$/;

/** What a dump holds: its tables, with the places of their rows, and what cannot be taken. */
export class DumpContents {
  /** By schema and name. */
  readonly tables = new Map<string, DumpedTable>();
  /** The names of what was skipped, by its kind. */
  readonly skipped = new Map<string, Set<string>>();
  private database = "";

  constructor(
    private readonly scanner: Scanner,
    private readonly newTable: (schema: string, name: string) => DumpedTable,
  ) {
    scanner.onHidden = (text) => this.skipHidden(text);
  }

  readStatement(): void {
    const { scanner } = this;
    const first = scanner.next();
    const verb = first.kind === "word" ? first.text.toLowerCase() : "";
    if (verb === "insert" || verb === "replace") return this.readInsert();
    if (verb === "delimiter") return this.skipRoutines();
    const tokens = first.kind === "end" ? [] : scanner.rest();
    if (verb === "create") this.readCreate(tokens);
    else if (verb === "alter" && isWord(tokens.shift(), "table")) this.readAlter(tokens);
    else if (verb === "copy" && tokens.some((token) => isWord(token, "stdin"))) {
      const table = this.table(takeName(tokens));
      table.learn(isSign(tokens[0], "(") ? namesInBrackets(tokens) : undefined, scanner, copiedRows);
    } else if (verb === "use") this.database = tokens[0]?.text ?? "";
    else if (CHANGES_ROWS.test(verb) || verb === "copy") this.skip(`${verb.toUpperCase()} statement`);
  }

  find(name: string[], from?: DumpedTable): DumpedTable | undefined {
    return this.tables.get(JSON.stringify([name.at(-2) ?? from?.schema ?? this.database, name.at(-1)]));
  }

  private table(name: string[]): DumpedTable {
    const [schema, own] = [name.at(-2) ?? this.database, name.at(-1)!];
    const table = this.find(name) ?? this.newTable(schema, own);
    this.tables.set(JSON.stringify([schema, own]), table);
    return table;
  }

  private readCreate(tokens: Token[]): void {
    const at = tokens.findIndex(
      (token) => token.kind === "word" && (isWord(token, "table") || OBJECT.test(token.text)),
    );
    if (at < 0) return;
    const kind = tokens[at]!.text.toLowerCase();
    const rest = tokens.slice(at + 1);
    const name = takeName(rest);
    if (kind === "table") {
      const table = this.table(name);
      if (isSign(rest[0], "(")) this.addItems(table, items(rest.slice(1)));
      return;
    }
    this.skip(kind, name.at(-1));
    // phpMyAdmin makes an empty table stand in for a view until the end.
    const standIn = kind === "view" && this.find(name);
    if (standIn && standIn.rows === 0) this.tables.delete(JSON.stringify([standIn.schema, standIn.name]));
  }

  private readAlter(tokens: Token[]): void {
    const table = this.find(takeName(tokens));
    const added = items(tokens).filter(([verb, what]) => isWord(verb, "add") && what);
    if (table)
      this.addItems(
        table,
        added.map((item) => item.slice(isWord(item[1], "column") && item[2] ? 2 : 1)),
      );
  }

  private addItems(table: Definition, all: Token[][]): void {
    for (const item of all) {
      if (!addItem(table, item, this.scanner.dialect === "mysql"))
        this.skip(item.some((token) => isWord(token, "check")) ? "check" : "index");
    }
  }

  private readInsert(): void {
    const { scanner } = this;
    const tokens: Token[] = [];
    for (let token = scanner.next(); !isWord(token, "values"); token = scanner.next()) {
      if (token.kind === "end") return this.skip("computed INSERT");
      tokens.push(token);
    }
    const named = tokens.slice(tokens.findIndex((token) => isWord(token, "into")) + 1);
    const table = this.table(takeName(named));
    table.learn(isSign(named[0], "(") ? namesInBrackets(named) : undefined, scanner, insertedRows);
  }

  /** The semicolons between two DELIMITER lines are those of a trigger's or a procedure's body. */
  private skipRoutines(): void {
    const { scanner } = this;
    const text = (): string | undefined => {
      const line = scanner.line();
      return line && scanner.decode(line);
    };
    if (text()?.trim() === ";") return;
    for (let line; (line = text()) !== undefined && !/^\s*delimiter\s+;\s*$/i.test(line);)
      this.skipHidden(line);
  }

  private skipHidden(text: string): void {
    for (const [, kind, name] of text.matchAll(HIDDEN_OBJECT)) this.skip(kind!.toLowerCase(), name);
  }

  private skip(kind: string, name?: string): void {
    const names = this.skipped.get(kind) ?? new Set();
    // One with no name is told from the others by a number, which is never shown.
    this.skipped.set(kind, names.add(name ?? `\0${names.size}`));
  }
}
