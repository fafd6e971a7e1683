import { Href, type Pair } from "../addresses/href";
import { fieldIn, filtersIn, madeIn, viewAlone } from "./address";
import type { Reach } from "./reach";

/** What a reader must be told, so as not to take a view for filtered. */
export interface FilterNote {
  text: string;
  /** False where the reader's own click explains it. */
  isWarning: boolean;
}

/** One view under the report's filters. */
export interface FilteredView {
  address: string;
  /** With the filters that were made in the view, too. */
  exploreHref: string;
  notes: FilterNote[];
}

/** A filter in the report's address, as its chip says it. */
export interface FilterWords {
  pair: Pair;
  words: string;
  reachesAny: boolean;
}

export interface Filtering {
  href: Href;
  views: FilteredView[];
  filters: FilterWords[];
}

const inWords = new Intl.ListFormat("en", { type: "disjunction" });

function whyNot(reach: Reach | undefined, fields: number): string {
  if (!reach) return "its fields could not be read";
  if (reach.of === "query") return "a query chooses its own rows";
  if (reach.of === "other") return "it is not a list of rows";
  return `${reach.of === "table" ? reach.name : "its result"} has no such field${fields > 1 ? "s" : ""}`;
}

/** @param reaches For each view. Undefined where that could not be found out, and it then takes no filter. */
export function filteringOf(href: Href, addresses: string[], reaches: (Reach | undefined)[]): Filtering {
  const filters = filtersIn(href).map((pair, i) => {
    const applied = reaches.map((reach) => reach?.applied[i]).find(Boolean);
    return { pair, i, applied, heading: applied?.heading ?? fieldIn(pair[0]) };
  });
  const headings = (some: typeof filters): string[] => [...new Set(some.map(({ heading }) => heading))];

  const views = addresses.map((address, view): FilteredView => {
    const reach = reaches[view];
    const reaching = filters.filter(({ i }) => reach?.applied[i]);
    const made = reaching.filter(({ pair }) => madeIn(href, view).includes(pair));
    const applied = reaching.filter((filter) => !made.includes(filter));
    const missed = headings(filters.filter((filter) => !reaching.includes(filter)));
    const notes: FilterNote[] = [];
    if (missed.length > 0) {
      const text = `Not filtered by ${inWords.format(missed)}: ${whyNot(reach, missed.length)}.`;
      notes.push({ text, isWarning: true });
    }
    if (reach?.of === "result" && applied.length > 0) {
      const text = "These rows were worked out first and filtered after, so their figures have not changed.";
      notes.push({ text, isWarning: true });
    }
    if (made.length > 0) {
      const text = `Not filtered by ${inWords.format(headings(made))}, so that you can choose another here.`;
      notes.push({ text, isWarning: false });
    }
    const adding = (start: Href, some: typeof filters): string =>
      some.reduce((all, { pair }) => all.add(...pair), start).toString();
    const own = Href.parse(address);
    return {
      address: adding(viewAlone(own), applied),
      exploreHref: adding(own.firstPage().without("_embed"), reaching),
      notes,
    };
  });
  return {
    href,
    views,
    filters: filters.map(({ pair, applied }) => ({
      pair,
      words: applied?.words ?? pair.join(" = "),
      reachesAny: applied !== undefined,
    })),
  };
}
