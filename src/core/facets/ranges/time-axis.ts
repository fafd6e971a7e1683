import { timeOf, MS_PER_DAY } from "../../../common/iso-dates";
import type { Profile } from "../../analysis/questions";
import { periodTerm, type Term } from "../../analysis/terms";
import { partOf } from "../../fields/parts";
import { columnSql, type Column } from "../../schema/table-info";
import { filterKey } from "../../table/filter-pairs";
import { countNonTimes } from "../../times/impossible";
import type { TimeFormat } from "../../times/time-formats";
import { hiddenCondition, type Scope } from "../scope";
import type { Axis } from "./axis";
import { timeEdges, timeEdgeText, type TimeStyle, type TimeUnit } from "./time-edges";

/** A limit on the groups that are asked for, set higher than any histogram can need. */
const MOST_PERIODS = 20_000;

function timeAxis(style: TimeStyle, extent: Axis["extent"], count: Axis["count"], hasNonTimes?: true): Axis {
  return {
    style,
    extent,
    count,
    async fit(scope, [least, most]) {
      const { unit, times } = timeEdges(timeOf(String(least)), timeOf(String(most)), style.finest);
      const cut = { unit, hasNonTimes, edges: times.map((time) => timeEdgeText(time, style)) };
      return { ...cut, counts: await count(scope, cut) };
    },
  };
}

async function extentOf({ analyst }: Scope, term: Term): Promise<[string, string] | undefined> {
  const measures = (["min", "max"] as const).map((aggregate) => ({ aggregate, term }));
  const [least, most] = (await analyst.groups({ by: [], measures, limit: 1 })).rows[0]!;
  return typeof least === "string" && typeof most === "string" ? [least, most] : undefined;
}

/** For ISO text, which sorts as its times do. A time with a zone stays on its writer's clock, as in a filter. */
export async function isoAxis(
  all: Scope,
  column: Column,
  style: TimeStyle,
  { empty }: Profile,
): Promise<Axis> {
  const day = await partOf(all.selection, column, "day");
  const hasNonTimes = (await countNonTimes(all.selection, all.analyst, column)) > empty || undefined;
  const isTime = hiddenCondition(`${columnSql(day)} is not null`, {
    expression: columnSql(day),
    column: day,
    pair: undefined,
  });
  const times = (scope: Scope): Scope => (hasNonTimes ? scope.with(isTime) : scope);
  const extent: Axis["extent"] = async (scope, known) => {
    const { rows, least, most } = (
      (hasNonTimes ? undefined : known) ?? (await times(scope).analyst.profile(column))
    ).text;
    return rows === 0 ? undefined : [String(least), String(most)];
  };
  return timeAxis(
    style,
    extent,
    (scope, { edges }) => times(scope).analyst.histogram(column, edges),
    hasNonTimes,
  );
}

/** For times that SQLite must work out, such as Unix seconds. */
export function formatAxis(column: Column, format: TimeFormat): Axis {
  const name = columnSql(column);
  const style: TimeStyle = {
    separator: " ",
    finest: /^(yyyymmdd|mdy|dmy)$/.test(format.key) ? "day" : "second",
  };
  const bound = (operator: string, sign: string, edge: unknown): ReturnType<typeof hiddenCondition> =>
    hiddenCondition(`${format.sql(name)} ${sign} '${String(edge)}'`, {
      expression: name,
      column,
      pair: [filterKey(column.name, operator), String(edge)],
    });
  const within = (scope: Scope, from: unknown, to: unknown): Scope =>
    scope.with(bound("gte", ">=", from), bound("lt", "<", to));
  const extent: Axis["extent"] = async (scope) => {
    const by = async (rows: Scope, unit: TimeUnit): Promise<[string, string] | undefined> =>
      extentOf(rows, await periodTerm(scope.selection, column, unit));
    const all = await by(scope, "day");
    // A year before 0 is written with a sign, and has no place among the others.
    const days = all?.[0].startsWith("-") ? await by(within(scope, "0000-01-01", "9999-12-32"), "day") : all;
    const isShort = days && style.finest === "second" && timeOf(days[1]) - timeOf(days[0]) <= 3 * MS_PER_DAY;
    return isShort ? by(within(scope, days[0], "9999-12-32"), "second") : days;
  };
  return timeAxis(style, extent, async (scope, { unit, edges }) => {
    const by = [await periodTerm(scope.selection, column, unit as TimeUnit)];
    const rows = unit === "year" ? scope : within(scope, edges[0], edges.at(-1));
    const periods = await rows.analyst.groups({
      by,
      measures: [{ aggregate: "count" }],
      limit: MOST_PERIODS,
    });
    const times = edges.map((edge) => timeOf(String(edge)));
    const counts = times.slice(1).map(() => 0);
    for (const [period, count] of periods.rows) {
      const time = timeOf(String(period));
      const bin = times.findIndex((edge) => edge > time) - 1;
      if (bin >= 0) counts[bin]! += Number(count);
    }
    return counts;
  });
}
