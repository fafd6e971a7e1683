import { ORDERS, type Order } from "./dates";
import { DURATION_PATTERN } from "./durations";
import type { Mark } from "./numbers";

/**
 * How an imported column was typed. It is kept as a comment in the column's definition, so that it goes
 * wherever the database does: into storage, a working copy, a download or a published site.
 */
export interface Spelling {
  mark?: Mark;
  /** What parted the thousands. */
  group?: string;
  /** The fewest and the most digits that followed the mark. */
  decimals?: [number, number];
  prefix?: string;
  suffix?: string;
  order?: Order;
  /** Such as `M/D/YYYY` or `DD MMM YY`. */
  pattern?: string;
  firstYear?: number;
  /** Such as `h:mm`, for numbers that are durations. */
  duration?: string;
  /** What became NULL. */
  markers?: string[];
  /** The column that holds the cells which could not be read. */
  strays?: string;
}

const MOST_DECIMALS = 20;
const SPELLED_COLUMN = /^ {2}"((?:[^"]|"")*)" \w+ \/\* typed (\{.*?\}) \*\//gm;

/** What follows the column's type. */
export function spellingComment(spelling: Spelling): string {
  const json = JSON.stringify(spelling).replace(/(?<=\*)\/|[\u2028\u2029]/g, (character) =>
    character === "/" ? "\\/" : " ",
  );
  return ` /* typed ${json} */`;
}

/** By column. Anyone can write such a comment, so whatever is not as expected is left out. */
export function spellingsIn(tableSql: string): Map<string, Spelling> {
  const spellings = new Map<string, Spelling>();
  for (const [, name, json] of tableSql.matchAll(SPELLED_COLUMN)) {
    try {
      spellings.set(name!.replaceAll('""', '"'), checked(JSON.parse(json!) as Record<string, unknown>));
    } catch {
      // Not JSON, so only a comment.
    }
  }
  return spellings;
}

function checked(given: Record<string, unknown>): Spelling {
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
  const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
  const places = (value: unknown): number => Math.min(Math.abs(Number(value) | 0), MOST_DECIMALS);
  const [fewest, most] = list(given.decimals);
  return {
    mark: (["point", "comma"] as const).find((mark) => mark === given.mark),
    group: text(given.group),
    decimals: [places(fewest), places(most)],
    prefix: text(given.prefix),
    suffix: text(given.suffix),
    order: ORDERS.find((order) => order === given.order),
    pattern: text(given.pattern),
    firstYear: Number(given.firstYear) | 0 || undefined,
    duration: DURATION_PATTERN.exec(text(given.duration) ?? "")?.[0],
    markers: list(given.markers).flatMap((marker) => text(marker) ?? []),
    strays: text(given.strays),
  };
}
