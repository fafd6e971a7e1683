import { formatCount } from "../../../common/counts";
import type { Summary, SummaryKey } from "../../public";
import type { Choice, Datum, Place, Reading, Series, Source } from "./chart";
import { PALETTE } from "./look";
import { askForSummary } from "./question";
import { colorsNote, ONLY_SERIES, OTHER_SERIES } from "./series";

const MOST_BARS = 20;

/** A place for each of x's groups, and a series for each group of the summary's other keys. */
export async function readSummary(source: Source, choice: Choice): Promise<Reading | string> {
  const asked = await askForSummary(source, choice, MOST_BARS);
  if (typeof asked === "string") return asked;
  const { summary, notes } = asked;
  const { keys, figures, cells, total } = summary;
  const along = Math.max(
    keys.findIndex(({ name }) => name === choice.x?.name),
    0,
  );
  const figure = Math.max(
    figures.findIndex(({ name }) => name === choice.y?.name),
    0,
  );
  const [x, y] = [keys[along], figures[figure]!];
  if (!x) return "A chart needs a group. Choose one in Group by.";
  const others = keys.filter((key) => key !== x);
  const seriesOf = seriesFinder(summary, others);
  const isOnAxis = choice.type.isContinuous && x.kind !== "other";
  const all = cells.flatMap((cell): Datum[] => {
    const [place, value] = [x.groups[cell.groups[along]!]!, cell.figures[figure] ?? null];
    return value === null || (isOnAxis && place.at === undefined)
      ? []
      : [{ place, series: seriesOf(cell), value }];
  });
  if (all.length === 0) return `${y.heading} has no numbers to chart.`;
  const inRows = [...new Set(all.map(({ place }) => place))];
  const places: Place[] = isOnAxis ? inRows.toSorted((a, b) => a.at! - b.at!) : inRows;
  if (total > asked.limit)
    notes.push(`Shows ${asked.limit} of ${formatCount(total)} values of ${x.heading}.`);
  const heading = others.map(({ heading }) => heading).join(" and ");
  return {
    x,
    y,
    places,
    ...withColors(all, y.addsUp, heading, notes),
    notes: [...notes, ...(source.about.summary ? summary.notes : [])],
  };
}

function seriesFinder({ keys }: Summary, others: SummaryKey[]): (cell: Summary["cells"][number]) => Series {
  const found = new Map<string, Series>();
  return ({ groups }) => {
    const indexes = others.map((key) => groups[keys.indexOf(key)]!);
    const parts = others.map((key, i) => key.groups[indexes[i]!]!);
    const label = parts.map((part) => part.label).join(" · ");
    if (!found.has(indexes.join())) found.set(indexes.join(), { ...ONLY_SERIES, label });
    return found.get(indexes.join())!;
  };
}

/** The largest series have a colour each. The rest are added up if they can be, and are otherwise left out. */
function withColors(
  all: Datum[],
  addsUp: boolean,
  heading: string,
  notes: string[],
): Pick<Reading, "series" | "data"> {
  const sizes = new Map<Series, number>();
  for (const { series, value } of all)
    sizes.set(series, (sizes.get(series) ?? 0) + (addsUp ? Math.abs(value) : 1));
  const series = [...sizes.keys()]
    .sort((a, b) => sizes.get(b)! - sizes.get(a)!)
    .slice(0, PALETTE.length)
    .sort((a, b) => a.label.localeCompare(b.label, "en", { numeric: true }));
  series.forEach((one, i) => (one.color = PALETTE[i]!));
  const data = all.filter((datum) => series.includes(datum.series));
  if (series.length === sizes.size) return { series, data };
  notes.push(colorsNote(heading, sizes.size));
  if (!addsUp) return { series, data };
  const rest = new Map<Place, Datum>();
  for (const { place, value } of all.filter((datum) => !series.includes(datum.series)))
    rest.set(place, { place, series: OTHER_SERIES, value: value + (rest.get(place)?.value ?? 0) });
  return { series: [...series, OTHER_SERIES], data: [...data, ...rest.values()] };
}
