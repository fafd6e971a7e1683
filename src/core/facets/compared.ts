import { foldText } from "../../common/fold-text";
import { styled } from "../../common/number-style";
import { quoteText } from "../../sqlite/sql-text";
import type { SqlValue } from "../../sqlite/values";
import { attempt } from "../errors";
import { isNumber, looksNumeric, valueText } from "../formats/value-text";
import { Request } from "../requests/request";
import { sqlName } from "../schema/names";
import type { ForeignKey } from "../schema/schema";
import { isUntyped } from "../schema/table-info";
import { labelColumn, loadLabels, simpleKeys } from "../table/labels";
import { elementsIn, escapeLike } from "../table/operators";
import { select } from "../table/selection";
import { unitOf } from "../table/table-request";
import { Choices, isChoiceOf, type Choosable, type Item } from "./choices";
import { numberStyle } from "./columns/number-role";
import type { Facet } from "./requested";
import { facetSize } from "./facet-settings";
import { needsTypes } from "./results";
import { Scope, hiddenCondition } from "./scope";
import type { Tally } from "./tally";
import { columnOrigin } from "./column-origin";

// A facet as the page shows it: counted without its own choices, so that its other values stay in view.

const MORE_FACTOR = 5;
/** Each chosen value that is not among the commonest is counted by itself. The chips name any beyond these. */
const MOST_RARE_CHOICES = 30;
/** Up to so many values are searched without regard to accents. Beyond that, SQL's LIKE narrows them. */
const MOST_SEARCHED = 5000;
const MOST_FOUND = 100;
const LONGEST_LABEL = 300;

export interface CountedValue {
  /** What its filter takes. */
  value: SqlValue;
  label: SqlValue;
  count: number;
}

export interface ValueCounts {
  kind: "values";
  choosable: Choosable;
  values: CountedValue[];
  /** The rows with no value, where those were counted. */
  nulls: number;
  truncated: boolean;
  /** A `_facet_size` that shows more, while the settings allow more. */
  largerSize?: number;
}

function choosableOf({ column, type }: Facet): Choosable {
  const isColumn = type.name === "column";
  return {
    column: column.name,
    type: type.name,
    collation: isColumn ? column.collation : undefined,
    isUntyped: isColumn ? isUntyped(column) : type.ownOperators !== undefined,
  };
}

function withoutChoices(scope: Scope, facet: Facet): Scope {
  const choosable = choosableOf(facet);
  return scope.without((key) => isChoiceOf(choosable, key));
}

export async function countValues(page: Scope, facet: Facet): Promise<ValueCounts> {
  const scope = withoutChoices(page, facet);
  const { request, conditions } = scope.selection;
  const size = facetSize(scope.selection);
  const tallies = await scope.analyst.tally(facet, size + 1);
  const [truncated, shown] = [tallies.length > size, tallies.slice(0, size)];
  // Weekdays and bands have an order of their own.
  if (facet.column.field?.label && !truncated) shown.sort((a, b) => Number(a.value) - Number(b.value));
  const nulls = await countNulls(scope, facet, truncated ? undefined : tallies);
  const keepsTypes = needsTypes(facet, tallies, truncated);
  const choosable = {
    ...choosableOf(facet),
    keepsTypes,
    numerals: keepsTypes ? undefined : numeralsIn(tallies),
    hasNoNulls: facet.column.notNull || (nulls === 0 && conditions.length === 0),
  };
  const choices = new Choices(request.href, choosable);
  const rare: Tally[] = [];
  for (const item of [...choices.chosen, ...choices.leftOut]) {
    const isListed = [...shown, ...rare].some(({ filterValue }) => choices.finds(item, filterValue));
    if (isListed || rare.length === MOST_RARE_CHOICES) continue;
    const tally = await tallyOf(scope, choices, item);
    // A list may have both "1" and 1, of which the column holds one.
    const isTwin = [...shown, ...rare].some(({ value }) => valueText(value) === valueText(item.value));
    if (tally.count > 0 || !isTwin) rare.push(tally);
  }
  const larger = Math.min(Math.max(size * MORE_FACTOR, 10), request.instance.settings.max_returned_rows);
  return {
    kind: "values",
    choosable,
    // Below a long list, a choice would be out of sight.
    values: (await labelled(scope, facet, truncated ? [...rare, ...shown] : [...shown, ...rare])).map(
      shortened,
    ),
    nulls: nulls ?? 0,
    truncated,
    largerSize: truncated && larger > size ? larger : undefined,
  };
}

function numeralsIn(tallies: Tally[]): Choosable["numerals"] {
  const hasText = tallies.some(({ value }) => typeof value === "string" && looksNumeric(value));
  const hasNumbers = tallies.some(({ value }) => isNumber(value));
  return hasText === hasNumbers ? undefined : hasText ? "text" : "numbers";
}

/** The values that have some text in them, or in their labels. */
export async function searchValues(
  page: Scope,
  facet: Facet,
  text: string,
): Promise<Pick<ValueCounts, "values" | "truncated">> {
  const scope = withoutChoices(page, facet);
  let tallies = await scope.analyst.tally(facet, MOST_SEARCHED);
  if (tallies.length === MOST_SEARCHED)
    tallies = await scope
      .with(hiddenCondition(await containsSql(scope, facet, text)))
      .analyst.tally(facet, MOST_SEARCHED);
  const sought = foldText(text);
  const found = (await labelled(scope, facet, tallies)).filter(({ value, label }) =>
    [value, label].some((one) => foldText(valueText(one)).includes(sought)),
  );
  return {
    values: found.slice(0, MOST_FOUND).map(shortened),
    truncated: found.length > MOST_FOUND || tallies.length === MOST_SEARCHED,
  };
}

async function containsSql(scope: Scope, facet: Facet, text: string): Promise<string> {
  const { database, schema, table } = scope.selection;
  const like = `like ${quoteText(`%${escapeLike(text).replaceAll("\0", "")}%`)} escape '\\'`;
  // JSON may spell the text with escapes, so a list's own elements are looked at.
  if (facet.type.entriesSql)
    return `exists (select 1 from ${elementsIn(table, facet.column)} where value ${like})`;
  const [key] = await keysOf(scope, facet);
  const other = key && (await schema.table(key.otherTable));
  const label = other && (await labelColumn(database, other));
  if (!label) return `${facet.expression} ${like}`;
  const labelledSo = `select ${sqlName(key.otherColumns[0]!)} from ${sqlName(other.name)} where ${sqlName(label)} ${like}`;
  return `(${facet.expression} ${like} or ${facet.expression} in (${labelledSo}))`;
}

/** @param all Every value's tally, if the facet has room for them all. */
async function countNulls(scope: Scope, { type, column }: Facet, all?: Tally[]): Promise<number | undefined> {
  if (type.name !== "column") return undefined;
  if (column.notNull) return 0;
  // The values may have been published with the site, and this one number is not worth a download.
  if (!all && columnOrigin(scope.selection) === "remote") return undefined;
  const count = async (): Promise<number> =>
    all ? all.reduce((rest, one) => rest - one.count, await scope.analyst.count()) : scope.nulls(column);
  return (await attempt(count)).value;
}

/** By its own link, so that the count is right however the address spells it. */
async function tallyOf({ selection, options }: Scope, choices: Choices, item: Item): Promise<Tally> {
  const { instance, route, addenda, job } = selection.request;
  const { path, pairs } = choices.only(item);
  const chosen = await select(new Request(instance, { path, pairs, route, addenda }, job));
  return {
    value: item.value,
    filterValue: item.value,
    count: await new Scope(chosen, options).analyst.count(),
  };
}

async function keysOf({ selection }: Scope, facet: Facet): Promise<ForeignKey[]> {
  return (await simpleKeys(selection)).filter((key) => facet.id === `column:${key.columns[0]}`);
}

export async function labelled(scope: Scope, facet: Facet, tallies: Tally[]): Promise<CountedValue[]> {
  const values = tallies.map(({ value }) => value);
  const labels = await loadLabels(
    scope.selection,
    await keysOf(scope, facet),
    () => values,
    scope.options.budget?.(),
  );
  // A list's elements and a plugin's values are not the column's own numbers.
  const hasNumbers = facet.type.name === "column" && values.some(isNumber);
  const style = hasNumbers ? await numberStyle(scope.selection, facet.column, values) : undefined;
  const unit = unitOf(scope.selection, facet.column);
  const written = (value: SqlValue): SqlValue => {
    const text =
      style && isNumber(value) ? (unit?.show(Number(value)) ?? styled(valueText(value), style)) : undefined;
    return text === undefined || text === valueText(value) ? value : text;
  };
  return tallies.map(({ value, filterValue, count }) => ({
    value: filterValue,
    label:
      labels.find(facet.column.name, value)?.label ?? facet.column.field?.label?.(value) ?? written(value),
    count,
  }));
}

function shortened(counted: CountedValue): CountedValue {
  return typeof counted.label === "string"
    ? { ...counted, label: counted.label.slice(0, LONGEST_LABEL) }
    : counted;
}
