import { foldName } from "../../common/fold-name";
import { fromHex, toHex, type SqlValue } from "../../sqlite/values";
import type { Href, Pair } from "../addresses/href";
import { isJson } from "../formats/is-json";
import { jsonTokens } from "../formats/json-text";
import { isNumber, looksNumeric, valueText } from "../formats/value-text";
import type { Collation } from "../schema/table-info";
import { filterKey, pairFor } from "../table/filter-pairs";
import { operatorOn } from "./filter-keys";

/** What must be known of a facet to read its choices from an address, and to write them. */
export interface Choosable {
  column: string;
  type: string;
  collation?: Collation;
  /** Whether the number 1 and the text "1" can be different values of it. */
  isUntyped?: boolean;
  /** Whether a value's link must tell the number 1 from the text "1". */
  keepsTypes?: boolean;
  /** Set if the column's numerals are all stored as numbers, or all as text. */
  numerals?: "numbers" | "text";
  /** Whether Datasette's own `not` will do, since it has no NULL to lose. */
  hasNoNulls?: boolean;
}

export interface Item {
  value: SqlValue;
  /** Set for text from an address, where "1" matches the number 1 as well as the text. */
  isLoose?: boolean;
}

type Role = "one" | "several" | "bytes" | "not" | "notin" | "except" | "isnull" | "notnull";

function operatorsOf(type: string): Partial<Record<Role, string>> {
  if (type === "array") return { one: "arraycontains", several: "arrayin", not: "arraynotcontains" };
  if (type !== "column") return { one: type, several: `${type}in`, except: `${type}except` };
  const sameNames = { not: "not", notin: "notin", except: "except", isnull: "isnull", notnull: "notnull" };
  return { one: "exact", several: "in", bytes: "hex", ...sameNames };
}

function roleOf({ column, type }: Choosable, key: string): Role | undefined {
  const operator = operatorOn(column, key);
  return Object.entries(operatorsOf(type)).find(([, name]) => name === operator)?.[0] as Role | undefined;
}

/** Whether an argument is one that the facet's own links write. It is counted without those. */
export function isChoiceOf(facet: Choosable, key: string): boolean {
  return roleOf(facet, key) !== undefined;
}

const numberOf = (text: string): number | bigint =>
  /^-?\d{1,18}$/.test(text) || isLong(text) ? BigInt(text) : Number(text);
const isLong = (text: string): boolean =>
  /^-?\d{19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);

function itemsOf(list: string): Item[] {
  if (!list.startsWith("[")) return list.split(",").map((text) => ({ value: text.trim(), isLoose: true }));
  return (isJson(list) ? jsonTokens(list) : []).flatMap((token) => {
    if (token.startsWith('"')) return { value: JSON.parse(token) as string };
    const text = { true: "1", false: "0" }[token] ?? token;
    return looksNumeric(text) ? { value: numberOf(text) } : [];
  });
}

const isListable = ({ value }: Item): boolean => !(value instanceof Uint8Array);

/** The values of one facet that an address chooses or leaves out, and the addresses that change that. */
export class Choices {
  readonly chosen: Item[] = [];
  readonly leftOut: Item[] = [];
  /** Whether the rows with no value are the only ones, or are left out. */
  readonly nulls: "chosen" | "left out" | undefined;
  private readonly rest: Href;

  constructor(
    href: Href,
    private readonly facet: Choosable,
  ) {
    this.rest = href.firstPage().keeping(([key]) => !isChoiceOf(facet, key));
    for (const [key, text] of href.pairs) {
      const role = roleOf(facet, key);
      if (role === "one") this.chosen.push({ value: text, isLoose: true });
      if (role === "several") this.chosen.push(...itemsOf(text));
      if (role === "bytes") this.chosen.push({ value: fromHex(text) });
      if (role === "not") this.leftOut.push({ value: text, isLoose: true });
      if (role === "notin" || role === "except") this.leftOut.push(...itemsOf(text));
      const dropsNulls = (role === "not" || role === "notin") && facet.type === "column" && !facet.hasNoNulls;
      if (role === "notnull" || dropsNulls) this.nulls = "left out";
      if (role === "isnull") this.nulls = "chosen";
    }
  }

  get isEmpty(): boolean {
    return this.chosen.length + this.leftOut.length === 0 && !this.nulls;
  }

  stateOf(value: SqlValue): "chosen" | "left out" | undefined {
    if (value === null) return this.nulls;
    if (this.leftOut.some((item) => this.finds(item, value))) return "left out";
    return this.chosen.some((item) => this.finds(item, value)) ? "chosen" : undefined;
  }

  /** Adds a value to those that are chosen, or undoes whatever was done with it. */
  toggled(value: SqlValue): Href {
    const state = this.stateOf(value);
    const others = (items: Item[]): Item[] => items.filter((item) => !this.finds(item, value));
    if (state === "left out")
      return this.leaving(others(this.leftOut), value !== null && this.nulls === "left out");
    if (value === null) return state ? this.rest : this.adding([this.keyFor("isnull"), "1"]);
    if (state) return this.choosing(others(this.chosen));
    return this.choosing(
      isListable({ value }) ? [...this.chosen.filter(isListable), { value }] : [{ value }],
    );
  }

  /** Every row but those with this value, and those left out before. Undefined for a BLOB, which no list can hold. */
  leavingOut(value: SqlValue): Href | undefined {
    if (!isListable({ value })) return undefined;
    const values = value === null ? this.leftOut : [...this.leftOut, { value }];
    return this.leaving(values, value === null || this.nulls === "left out");
  }

  cleared(): Href {
    return this.rest;
  }

  /** The rows of one item and no others. */
  only(item: Item): Href {
    const isTyped = this.facet.isUntyped && !item.isLoose && isListable(item);
    return isTyped ? this.adding([this.keyFor("several"), this.listOf([item])]) : this.choosing([item]);
  }

  private choosing(items: Item[]): Href {
    const [first] = items;
    if (!first) return this.rest;
    if (items.length > 1) return this.adding([this.keyFor("several"), this.listOf(items)]);
    const { column, type, keepsTypes } = this.facet;
    if (type === "column" && !first.isLoose) return this.adding(pairFor(column, first.value, keepsTypes));
    return this.adding([this.keyFor("one"), valueText(first.value)]);
  }

  /** Whether a filter on the item finds the value, as SQLite compares them. */
  finds({ value: item, isLoose }: Item, value: SqlValue): boolean {
    if (item instanceof Uint8Array || value instanceof Uint8Array)
      return item instanceof Uint8Array && value instanceof Uint8Array && toHex(item) === toHex(value);
    if (value === null || (this.facet.isUntyped && !isLoose && isNumber(item) !== isNumber(value)))
      return false;
    const text = valueText(item);
    if (!isNumber(value)) return this.collated(text) === this.collated(value);
    const number = isNumber(item) ? item : looksNumeric(text) ? numberOf(text) : NaN;
    return number >= value && number <= value;
  }

  private collated(text: string): string {
    const { collation } = this.facet;
    return collation === "NOCASE" ? foldName(text) : collation === "RTRIM" ? text.replace(/ +$/, "") : text;
  }

  private leaving(items: Item[], dropsNulls: boolean): Href {
    const { column, type, hasNoNulls, keepsTypes } = this.facet;
    const [first] = items;
    if (!first) return dropsNulls ? this.adding([this.keyFor("notnull"), "1"]) : this.rest;
    if (type === "array")
      return this.adding(...items.map(({ value }): Pair => [this.keyFor("not"), valueText(value)]));
    if (type !== "column" || !(dropsNulls || hasNoNulls))
      return this.adding([this.keyFor("except"), this.listOf(items)]);
    const [key, text] = pairFor(column, first.value, keepsTypes && !first.isLoose);
    const isPlain = items.length === 1 && key === filterKey(column);
    return this.adding(isPlain ? [this.keyFor("not"), text] : [this.keyFor("notin"), this.listOf(items)]);
  }

  private listOf(items: Item[]): string {
    const tokens = items.flatMap(({ value, isLoose }) => {
      const text = valueText(value);
      const numeral = (number: number | bigint): string => valueText(number).replace("inf", "9e999");
      if (isNumber(value)) return numeral(value);
      const { isUntyped, numerals } = this.facet;
      if (!isLoose || !isUntyped || !looksNumeric(text) || numerals === "text") return JSON.stringify(text);
      return [...(numerals ? [] : [JSON.stringify(text)]), numeral(numberOf(text))];
    });
    return `[${tokens.join(",")}]`;
  }

  private keyFor(role: Role): string {
    return filterKey(this.facet.column, operatorsOf(this.facet.type)[role]);
  }

  private adding(...pairs: Pair[]): Href {
    return pairs.reduce((href, pair) => href.add(...pair), this.rest);
  }
}
