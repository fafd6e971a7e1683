import { formatCount, plural } from "../../../common/counts";
import { PALETTE } from "../../../common/palette";
import type { RowField, Summary, SummaryFigure, SummaryKey } from "../../public";
import type { Choice, Datum, Pane, Place, Reading, Series, Source } from "./chart";
import { askForSummary, isOnAxis, type Answer } from "./question";
import { ONLY_SERIES, OTHER_SERIES, seriesIn, type Cell } from "./series";
import { isRising } from "./stack";

/** A figure that is so many times smaller than another would be lost on its axis. */
const MOST_UNEQUAL = 20;
const EVERYTHING: SummaryKey = {
  name: "",
  heading: "",
  kind: "other",
  groups: [{ label: "All rows", value: null, filters: [] }],
};

/** A place for each of x's groups, and a series for each group of the summary's other keys. */
export async function readSummary(source: Source, choice: Choice): Promise<Reading | string> {
  const answer = await askForSummary(source, choice);
  if (typeof answer === "string") return answer;
  const { summary, along } = answer;
  if (summary.cells.length === 0) return "There are no rows to chart.";
  const x = summary.keys[along] ?? EVERYTHING;
  const drawn = source.about.summary
    ? choice.ys.map(({ name }) => summary.figures.find((figure) => figure.name === name)!)
    : summary.figures;
  // Shares of a pivot's row add up along that row only, and those of a column down that column.
  const isByColumn = along === summary.keys.length - 1;
  const figures = drawn.map((figure) => {
    const whole = /^(row|column)share:/.exec(figure.name)?.[1];
    return whole ? { ...figure, addsUp: isByColumn === (whole === "column") } : figure;
  });
  const all = summary.cells.map((cell): Cell => ({
    place: x.groups[cell.groups[along] ?? 0]!,
    groups: cell.groups.filter((_, i) => i !== along),
    values: drawn.map((figure) => cell.figures[summary.figures.indexOf(figure)] ?? NaN),
  }));
  const { places, placesInAll, notes } = placesOf(choice, answer, x, all, figures);
  const shown = new Set(places);
  const others = summary.keys.filter((key) => key !== x);
  const cells = all.filter(({ place }) => shown.has(place));
  const split = seriesIn(cells, others, choice.type, figures);

  const isDense = choice.type.places === "continuous" || choice.type.series === "rows";
  const isAlongSequence =
    along === summary.keys.length - (source.about.summary?.isPivot ? 2 : 1) &&
    places.every(({ at }, i) => i === 0 || at! > places[i - 1]!.at!);
  const panes = figures.map((figure, n): Pane => {
    const data = split.series.flatMap((series) => {
      let level: number | undefined;
      return places.flatMap((place): Datum[] => {
        const value = split.valuesAt(place, series)?.[n] ?? level;
        if (figure.isRunning && isAlongSequence) level = value;
        const ofNoRows = figure.isZeroWhenEmpty && (isDense || others.length === 0) ? 0 : NaN;
        // Scattered points are joined. Only a period, or a step of a steady run, is a gap.
        const isGap = isDense && value === undefined && (x.isSteady || !isOnAxis(choice, x));
        const datum = { place, series, figure, value: value ?? ofNoRows };
        return !Number.isNaN(datum.value) || isGap || (isDense && x.isSteady) ? [datum] : [];
      });
    });
    return { y: figure, series: split.series.filter((one) => one !== OTHER_SERIES || figure.addsUp), data };
  });
  const empty = panes.find(({ data }) => data.every(({ value }) => Number.isNaN(value)));
  if (empty) return `${empty.y.heading} has no numbers to chart.`;
  const isShared = others.length === 0 && panes.length > 1 && choice.type.series !== "rows";
  return {
    x,
    places,
    placesInAll,
    panes: isShared ? sharingAxes(panes, choice) : panes,
    seriesHeading: others.length > 0 ? others.map(({ heading }) => heading).join(" and ") : undefined,
    notes: [...answer.notes, ...notes, ...split.notes, ...ownNotes(source, summary)],
  };
}

/** A chart of one figure of a table has its own note on the rows left out, which these would repeat. */
const ownNotes = ({ about }: Source, { notes, figures }: Summary): string[] =>
  about.summary || figures.length > 1 ? notes : [];

function placesOf(
  choice: Choice,
  { summary, along, isRowEach, order, limit }: Answer,
  x: SummaryKey,
  cells: Cell[],
  figures: SummaryFigure[],
): Pick<Reading, "places" | "placesInAll" | "notes"> {
  const notes: string[] = [];
  const sizes = new Map<Place, number>();
  for (const { place, values } of cells) sizes.set(place, (sizes.get(place) ?? 0) + (values[0] || 0));
  let places = [...sizes.keys()];
  const total = isRowEach ? summary.total : places.length;
  // An inner key's groups come in an order that depends on which of them the first outer group has.
  const isInOwnOrder =
    order === "label" || (order === "rows" && (along > 0 || (x.kind !== "other" && isRising(places))));
  if (order === "largest" && !isRowEach) places.sort((a, b) => sizes.get(b)! - sizes.get(a)!);
  else if (isInOwnOrder) places = x.groups.filter((group) => sizes.has(group));
  places = places.slice(0, limit);
  if (total > places.length) {
    const which = order === "largest" ? "largest" : "first";
    notes.push(
      `Shows the ${which} ${formatCount(places.length)} of ${formatCount(total)} values of ${x.heading}, and leaves out ${formatCount(total - places.length)}.`,
    );
  }
  const placesInAll = total > places.length ? total : undefined;

  const isZeroFilled = choice.type.places === "continuous" && figures.every((one) => one.isZeroWhenEmpty);
  if (isInOwnOrder && choice.type.places !== "listed" && (x.isSteady || isZeroFilled)) {
    const last = placesInAll ? x.groups.findIndex((group) => group === places.at(-1)) : Infinity;
    places = x.groups.filter((_, i) => i <= last);
  }
  if (!isOnAxis(choice, x)) return { places, placesInAll, notes };
  const unplaced = places.filter(({ at }) => at === undefined).length;
  if (unplaced > 0 && !choice.aggregate)
    notes.push(
      `Leaves out ${plural(unplaced, "group")} with no ${x.kind === "time" ? "date" : "number"} in ${x.heading}.`,
    );
  return { places: places.filter(({ at }) => at !== undefined), placesInAll, notes };
}

/** Figures in the same unit and of a like size share an axis, with a colour each. The others have their own. */
function sharingAxes(panes: Pane[], { stack }: Choice): Pane[] {
  const sizeOf = ({ data }: Pane): number =>
    data.reduce((most, { value }) => Math.max(most, Math.abs(value) || 0), 0);
  const unitOf = ({ notation }: RowField): string =>
    `${notation?.before ?? ""} ${notation?.after ?? ""} ${notation?.duration ?? ""}`;
  const isStacked = (stack === "on" || stack === "percent") && panes.every(({ y }) => y.addsUp);
  const groups: Pane[][] = [];
  panes.forEach((pane, i) => {
    const series: Series = { ...ONLY_SERIES, label: pane.y.heading, color: PALETTE[i % PALETTE.length]! };
    const colored = { ...pane, series: [series], data: pane.data.map((datum) => ({ ...datum, series })) };
    const isAlike = (other: Pane): boolean =>
      unitOf(other.y) === unitOf(pane.y) &&
      (isStacked ||
        (other.y.isCount === pane.y.isCount &&
          Math.max(sizeOf(other), sizeOf(pane)) <= MOST_UNEQUAL * Math.min(sizeOf(other), sizeOf(pane))));
    const group = groups.find((members) => members.every(isAlike));
    if (group) group.push(colored);
    else groups.push([colored]);
  });
  return groups.map((members) => ({
    y: {
      ...members[0]!.y,
      heading: members.map(({ y }) => y.heading).join(" and "),
      addsUp: members.every(({ y }) => y.addsUp),
    },
    series: members.flatMap(({ series }) => series),
    data: members.flatMap(({ data }) => data),
  }));
}
