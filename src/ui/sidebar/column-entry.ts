import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Kind } from "../../common/kinds";
import { Href, type Pair } from "../../core/addresses/href";
import type { Outcome } from "../../core/errors";
import type { Picture } from "../../core/facets/columns/pictures";
import { cssClass } from "../../core/formats/css-class";
import type { FacetHeading } from "../../core/pages/table-page";
import { shortfall, shortfallText } from "../widgets/shortfall";
import { link } from "../navigation";
import type { FacetLoader } from "./facet-loader";
import { glyph } from "./glyphs";
import { blankText, factsInFull, factsText, pictureView } from "./picture-view";
import "./range-facet";
import "./value-facet";

const KIND_WORDS: Record<Kind, string> = {
  number: "Numbers",
  time: "Times",
  text: "Text",
  list: "Lists",
  object: "JSON objects",
  key: "Refers to another table",
  bytes: "Binary",
};

/** The types of facet that suit a kind of column, each with its name in the switch between them. */
const VIEWS: Partial<Record<Kind, Record<string, string>>> = {
  number: { range: "Ranges", column: "Values" },
  time: { range: "Over time", date: "Days", column: "Values" },
  list: { array: "Items", column: "Whole lists" },
};

export const facetArgument = (type: string): string => (type === "column" ? "_facet" : `_facet_${type}`);

export const typeNote = (type: string): string =>
  type === "column" ? "" : ` (${type === "array" ? "list" : type})`;

/** One column in the list. A column with several facets has an entry for each. */
export interface Entry {
  column: string;
  heading: string;
  /** Whether it is a key inside the column above it. */
  isNested: boolean;
  /** The argument that facets it by day. */
  daysFacet: Pair;
  facet?: FacetHeading;
  /** The types of the column's other facets. */
  siblings: string[];
  /** Whether it is the one that carries the column's picture. */
  isFirst: boolean;
  kind?: Kind;
  picture?: Outcome<Picture>;
  isPictureStale: boolean;
  isHidden: boolean;
  isFiltered: boolean;
  /** Absent where it can be neither opened nor closed. */
  toggle?: () => void;
}

export function columnEntry(entry: Entry, loader: FacetLoader): TemplateResult {
  const { column, facet, kind, picture, isPictureStale, isHidden, isFiltered, siblings, toggle } = entry;
  const look = [
    entry.heading,
    facet?.id,
    kind,
    picture,
    isPictureStale,
    isHidden,
    isFiltered,
    siblings.length,
    !toggle,
  ];
  const isStale = facet && loader.stale.has(facet.id);
  return html`<section
    class="column-entry ${entry.isNested ? "nested" : ""} ${facet ? `facet-info facet-${cssClass(column)}` : ""} ${isStale ? "stale" : ""}"
    data-column=${column}
    data-pictured=${entry.isFirst ? column : nothing}
    aria-busy=${isStale ?? nothing}
  >
    <header
      class="${toggle ? "opens" : ""} ${isPictureStale ? "stale" : ""}"
      aria-busy=${isPictureStale}
      @click=${toggle}
    >
      ${guard(look, () => heading(entry))}
    </header>
    ${facet ? html`<div class="facet-body">${guard([...look, facet, loader.href, entry.daysFacet[0]], () => views(entry, facet, loader.href))}${facetCounts(facet, loader)}</div>` : nothing}
  </section>`;
}

function heading({
  column,
  heading: words,
  facet,
  kind,
  picture,
  isHidden,
  isFiltered,
  siblings,
  toggle,
}: Entry): TemplateResult {
  const { value, problem } = picture ?? {};
  const isTypeTold =
    facet && (siblings.length > 0 || !VIEWS[kind ?? "text"]?.[facet.type]) && facet.type !== "range";
  const name = html`${words || "No name"}${isTypeTold ? html`<span class="soft">${typeNote(facet.type)}</span>` : nothing}`;
  const facts = value ? factsText(value) : problem && problem.cause !== "bytes" ? shortfallText(problem) : "";
  const notes = [isHidden && "hidden", facts].filter(Boolean).join(" · ");
  return html`<span
      class="column-kind ${isFiltered ? "filtered" : ""}"
      role=${kind ? "img" : nothing}
      aria-label=${kind ? KIND_WORDS[kind] + (isFiltered ? ", filtered" : "") : nothing}
      title=${kind ? KIND_WORDS[kind] : nothing}
      >${glyph(kind ?? "unknown")}</span
    >
    <h2 class=${isHidden ? "soft" : ""} title=${column} dir="auto">
      ${toggle ? html`<button aria-expanded=${facet !== undefined}>${name}</button>` : name}
    </h2>
    <span class="column-picture" aria-hidden="true" title=${value && !facet ? factsInFull(value) : nothing}>
      ${facet ? (toggle ? glyph("up") : nothing) : value ? pictureView(value) : nothing}
    </span>
    <span class="column-facts" title=${value ? factsInFull(value) : facts}>${notes}</span>
    <span class="column-blanks">${value ? blankText(value) : ""}</span>`;
}

function views(
  { column, kind, siblings, daysFacet }: Entry,
  { type, removeHref }: FacetHeading,
  address: string,
): unknown {
  const names = kind && VIEWS[kind];
  if (!names?.[type] || removeHref === undefined) return nothing;
  const offered = Object.entries(names).filter(([other]) => !siblings.includes(other));
  const closed = closedHref(Href.parse(address), type, column, removeHref);
  const view = ([other, name]: [string, string]): TemplateResult =>
    html`<a
      href=${link(other === "date" && type !== "date" ? closed.add(...daysFacet) : closed.add(facetArgument(other), column))}
      aria-current=${other === type ? "true" : nothing}
      >${name}</a
    >`;
  return offered.length > 1
    ? html`<div class="facet-views" role="group" aria-label="Show ${column} as">${offered.map(view)}</div>`
    : nothing;
}

/** The latest address without a facet. One that it spells in another way is left to the page's own link. */
export function closedHref(href: Href, type: string, column: string, removeHref: string): Href {
  return href.has(facetArgument(type), column)
    ? href.withoutPair(facetArgument(type), column)
    : Href.parse(removeHref);
}

export function facetCounts({ id, column }: FacetHeading, loader: FacetLoader): TemplateResult {
  const { value, problem } = loader.facets.get(id) ?? {};
  if (!value) return html`<div class="facet-note">${problem ? shortfall(problem) : "Counting…"}</div>`;
  const { href } = loader;
  return value.kind === "range"
    ? html`<loupe-range-facet
        .counts=${value}
        .column=${column}
        .href=${href}
        .loader=${loader}
      ></loupe-range-facet>`
    : html`<loupe-value-facet
        .counts=${value}
        .facetId=${id}
        .href=${href}
        .loader=${loader}
      ></loupe-value-facet>`;
}
