import { GROUPING_ARGUMENTS } from "../../common/table-address";
import { comparedHeading, measureHeading, measureName } from "../../common/aggregates";
import { isPeriod, PERIODS } from "../../common/periods";
import { Href, type Pair } from "../../core/addresses/href";
import { summaryTablePath } from "../../core/addresses/result-routes";
import { SORT_ARGUMENTS } from "../../core/grouping/asked";
import type { Choice, Chosen, ChosenFigure, ChosenGroup, ChosenTest } from "../../core/grouping/view";

export const groupName = ({ choice, part }: ChosenGroup): string => choice.name + (part ? `:${part}` : "");

export const figureName = ({ aggregate, factors, comparisons = [] }: ChosenFigure): string =>
  [...comparisons, measureName(aggregate, factors.map(groupName))].join(":");

const testName = ({ figure, test, text }: ChosenTest): string => `${figureName(figure)}__${test}=${text}`;

export const choiceHeading = ({ path, column }: Choice): string => [...path, column].join(" › ");

export const partWords = (part: string): string =>
  isPeriod(part) ? `by ${PERIODS[part].words}` : `in bands of ${part.slice("by".length)}`;

export function figureHeading({ aggregate, factors, comparisons = [] }: ChosenFigure): string {
  const headings = factors.map(
    ({ choice, part }) => choiceHeading(choice) + (part ? ` ${partWords(part)}` : ""),
  );
  return comparisons.reduceRight(
    (heading, by) => comparedHeading(by, heading),
    measureHeading(aggregate, headings),
  );
}

/** Without repeats, and with a count if there is no other figure. A column is either down the side or across. */
export function tidied({ groups, pivot, figures, having = [] }: Chosen): Chosen {
  const once = <T>(items: T[], nameOf: (item: T) => string): T[] => [
    ...new Map(items.map((item) => [nameOf(item), item])).values(),
  ];
  // Only a pivot has rows and columns to take a share of.
  const fitted = (figure: ChosenFigure): ChosenFigure =>
    pivot
      ? figure
      : { ...figure, comparisons: figure.comparisons?.map((by) => (by.endsWith("share") ? "share" : by)) };
  return {
    having: once(
      having.map((one) => ({ ...one, figure: fitted(one.figure) })),
      testName,
    ),
    groups: once(groups, groupName).filter((group) => !pivot || groupName(group) !== groupName(pivot)),
    pivot,
    figures:
      figures.length > 0 ? once(figures.map(fitted), figureName) : [{ aggregate: "count", factors: [] }],
  };
}

/** The address with another summary. A sort stays if its column does, and follows a column that is changed in place. */
export function hrefWith(href: Href, before: Chosen, after: Chosen): Href {
  const follow = (old: string[], now: string[], name: string): string | undefined => {
    if (!old.includes(name)) return undefined;
    return now.includes(name) ? name : old.length === now.length ? now[old.indexOf(name)] : undefined;
  };
  const [oldGroups, groups] = [before.groups.map(groupName), after.groups.map(groupName)];
  const [oldFigures, figures] = [before.figures.map(figureName), after.figures.map(figureName)];
  const [oldPivot, pivot] = [before, after].map((chosen) => chosen.pivot && groupName(chosen.pivot));
  const columnFor = (name: string): string | undefined => {
    if (oldGroups.includes(name)) return follow(oldGroups, groups, name);
    if (pivot !== oldPivot) return undefined;
    if (pivot === undefined) return follow(oldFigures, figures, name);
    return oldFigures.join() === figures.join() || oldFigures.length + figures.length === 2
      ? name
      : undefined;
  };
  const sorts = [/^_sort(_desc)?$/, /^_then(_desc)?$/]
    .flatMap((keys) => href.pairs.filter(([key]) => keys.test(key)))
    .flatMap(([key, name]) => {
      const column = columnFor(name);
      return column === undefined ? [] : [{ column, end: key.endsWith("_desc") ? "_desc" : "" }];
    });
  const kept = href
    .without(...GROUPING_ARGUMENTS, ...SORT_ARGUMENTS, "_next")
    .keeping(([key]) => !/^_chart_(x|y|agg|color|limit)$/.test(key));
  return new Href(href.path, [
    ...kept.pairs,
    ...groups.map((name): Pair => ["_group", name]),
    ...(pivot === undefined ? [] : [["_pivot", pivot] as const]),
    ...figures.map((name): Pair => ["_agg", name]),
    ...(after.having ?? []).map((test): Pair => ["_having", testName(test)]),
    ...sorts.map(({ column, end }, i): Pair => [(i === 0 ? "_sort" : "_then") + end, column]),
  ]);
}

/** The summary as a table of its own, less the arguments that only say how to show it. */
export function asTable(database: string, summary: Href): string {
  const saysHowToShow = /^_(next|size|panel|(chart|map|facet)(_[a-z]+)*)$/;
  return summaryTablePath(
    database,
    summary.keeping(([key]) => !saysHowToShow.test(key)),
  );
}
