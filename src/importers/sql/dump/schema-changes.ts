import type { Catalog, DumpedTable, Place } from "./catalog";
import { addKeys, columnNamed, columnOf, isColumn, replaceColumn, withDefault } from "./definitions";
import type { Omissions } from "./omissions";
import type { Token } from "./scanner";
import { after, identifier, isSign, isWord, items, numberAfter, takeName, wordOf, type Name } from "./tokens";

/** Applies CREATE, ALTER and DROP TABLE to a catalog. Each is given the tokens after TABLE. */
export class SchemaChanges {
  constructor(
    private readonly catalog: Catalog,
    private readonly place: Place,
    private readonly omissions: Omissions,
  ) {}

  create(tokens: Token[]): void {
    const { catalog, place } = this;
    const mayExist = isWord(tokens[0], "if");
    const name = takeName(tokens);
    const earlier = catalog.exactly(name, place);
    if (earlier?.isDefined && earlier.isChanged && mayExist) return;
    const table = catalog.add(name, place);
    table.isDefined = true;
    if (earlier && (earlier.written || !earlier.isDefined || earlier.runs.length === 0))
      catalog.remove(earlier);
    // If the earlier table had only rows, or only a definition, this one completes it. Otherwise both are
    // kept.
    if (earlier && (!earlier.isDefined || earlier.runs.length === 0))
      [table.runs, table.written] = [earlier.runs, earlier.written];

    table.isPartition = isWord(tokens[0], "partition");
    const inherited = table.isPartition
      ? [tokens.slice(2)]
      : items(after(tokens, "inherits")?.slice(1) ?? []);
    for (const parent of inherited.flatMap((item) => this.find(takeName(item)) ?? [])) {
      table.parents.push(parent.id);
      table.columns = [...table.columns, ...parent.columns.filter((one) => !columnNamed(table, one.name))];
    }
    if (isWord(tokens[0], "like")) this.addItem(table, tokens);
    if (isSign(tokens[0], "(")) for (const item of items(tokens.slice(1))) this.addItem(table, item);
    this.startCounting(table, after(tokens, "auto_increment") ?? []);
    if (table.columns.length === 0 && !isSign(tokens[0], "("))
      this.omissions.notRun.add(`the table ${name.label}`);
  }

  drop(name: Name): void {
    const table = this.catalog.exactly(name, this.place);
    // A file never takes away what an earlier one brought.
    if (!table || table.written) return;
    if (table.runs.length > 0) this.omissions.skip("dropped table", table.label);
    this.catalog.remove(table);
  }

  alter(tokens: Token[]): void {
    const table = this.find(takeName(tokens));
    if (!table) return;
    const state = (): unknown[] => [table.columns, table.primaryKey, table.foreignKeys];
    const before = state();
    for (const [verb, ...rest] of items(tokens)) {
      if (isWord(rest[0], "column")) rest.shift();
      while (isWord(rest[0], "if", "not", "exists")) rest.shift();
      if (rest.length > 0) this.act(table, wordOf(verb), rest);
    }
    table.isChanged ||= state().some((part, i) => part !== before[i]);
  }

  private find(name: Name): DumpedTable | undefined {
    return this.catalog.find(name, this.place);
  }

  private act(table: DumpedTable, verb: string, rest: Token[]): void {
    const { catalog } = this;
    if (verb === "add") {
      for (const item of isSign(rest[0], "(") ? items(rest.slice(1)) : [rest]) this.addItem(table, item);
    } else if (verb === "attach") {
      const partition = this.find(takeName(rest.slice(1)));
      if (partition) Object.assign(partition, { parents: [table.id], isPartition: true, isChanged: true });
    } else if (verb === "inherit") {
      table.parents = [...table.parents, this.find(takeName(rest))?.id ?? -1];
    } else if (verb === "auto_increment") {
      if (table.runs.length === 0) this.startCounting(table, rest);
    } else if (verb === "rename" && (isWord(rest[0], "to", "as") || rest.length === 1)) {
      catalog.rename(table, takeName(rest.slice(rest.length === 1 ? 0 : 1)));
    } else if (verb === "drop" && isWord(rest[0], "primary")) table.primaryKey = [];
    else if (isColumn(rest, catalog.dialect)) this.changeColumn(table, verb, rest);
  }

  private changeColumn(table: DumpedTable, verb: string, rest: Token[]): void {
    const { catalog } = this;
    const old = columnNamed(table, identifier(rest[0]));
    if (!old) return;
    const [type, value] = [after(rest.slice(1), "type"), after(rest, "set", "default")];
    if (verb === "drop") table.columns = table.columns.filter((column) => column !== old);
    else if (verb === "modify" || (verb === "change" && rest[1])) {
      const item = verb === "change" ? rest.slice(1) : rest;
      const column = columnOf(item, catalog);
      replaceColumn(table, old, column);
      addKeys(table, item, column);
    } else if (verb === "rename" && rest[2]) {
      replaceColumn(table, old, { ...old, name: identifier(rest[2]), label: rest[2].text });
    } else if (verb !== "alter") return;
    else if (value) replaceColumn(table, old, withDefault(old, value, catalog));
    else if (after(rest, "identity"))
      replaceColumn(table, old, { ...old, countsFrom: numberAfter(rest, "start") ?? 1n });
    else if (type) {
      replaceColumn(table, old, { ...old, type: columnOf([rest[0]!, ...type], catalog).type });
      if (after(type, "using") && table.runs.length > 0)
        this.omissions.notRun.add(`the new type of ${old.label}`);
    }
  }

  private addItem(table: DumpedTable, item: Token[]): void {
    if (isWord(item[0], "like")) {
      const model = this.find(takeName(item.slice(1)));
      table.columns = [...table.columns, ...(model?.columns ?? [])];
      if (model && this.catalog.dialect === "mysql") table.primaryKey = model.primaryKey;
    } else if (isColumn(item, this.catalog.dialect)) {
      const column = columnOf(item, this.catalog);
      const inherited = table.columns.find(({ name }) => name === column.name);
      // Earlier rows may have had a column of this name that was dropped.
      if (table.isDefined && table.runs.at(-1)?.columns.some(({ key }) => key === column.key))
        column.key += "\0";
      if (inherited) replaceColumn(table, inherited, column);
      else {
        const at = positionFor(table, item);
        table.columns = [...table.columns.slice(0, at), column, ...table.columns.slice(at)];
      }
      addKeys(table, item, column);
    } else if (!addKeys(table, item)) this.omissions.skip(after(item, "check") ? "check" : "index");
  }

  /** @param option What follows AUTO_INCREMENT among a table's options. */
  private startCounting(table: DumpedTable, option: Token[]): void {
    const start = option.slice(0, 2).find(({ text }) => /^\d+$/.test(text));
    const counter = table.columns.find((column) => column.countsFrom !== undefined);
    if (counter && start) replaceColumn(table, counter, { ...counter, countsFrom: BigInt(start.text) });
  }
}

/** MySQL adds a column FIRST, or AFTER another. */
function positionFor(table: DumpedTable, item: Token[]): number {
  if (item.length > 2 && isWord(item.at(-1), "first")) return 0;
  const before =
    item.length > 3 && isWord(item.at(-2), "after") && columnNamed(table, identifier(item.at(-1)));
  return before ? table.columns.indexOf(before) + 1 : table.columns.length;
}
