import type { Href } from "../core/addresses/href";
import type { Cell } from "../core/pages/cells";
import type { Dispatcher } from "../dispatch/dispatcher";
import type { Place } from "./jinja/translation";
import type { Subject } from "./names";

/** Marks where the built-in page goes in a template's markup. */
export const BUILT_IN_PLACE = "data-loupe-page";
/** Marks markup that takes the place of a part of the built-in page: `rows` or `description`. */
export const PART = "data-loupe-part";
/** Marks what one of Datasette's own partials drew, which the built-in page shows anyway. */
export const DEFAULT_MARKUP = "data-loupe-default";
/** Marks a whole document that keeps the app's top bar. */
export const TOP_BAR = "data-loupe-top-bar";

/** What templates need from where they run: a page, or the `loupe` command. */
export interface TemplateHost {
  dispatcher: Dispatcher;
  read(url: string): Promise<string>;
  /** Jinja's engine, where it cannot be fetched. */
  wasm?: () => BufferSource;
  /** Makes a `description_html` fit to show, if a link supplied it. */
  vetted?: (markup: string) => string;
  /** For a row, the markup of each cell that a plugin draws. */
  customCells?: (
    place: { database: string; table?: string },
    columns: string[],
    cells: Cell[],
  ) => (string | undefined)[];
}

/** One template, to be drawn for one address. */
export interface Drawing {
  template: string;
  subject: Subject;
  href: Href;
  /** A custom page's `{name}` parts. */
  params: Record<string, string>;
  /** What plugins add. */
  added: Record<string, unknown>;
  signal?: AbortSignal;
}

export type Drawn =
  { markup: string; undefinedAt?: Map<string, Place> } | { redirect: string } | { notFound: string };

/** A template language. */
export interface Renderer {
  render(drawing: Drawing): Promise<Drawn>;
  /** What is wrong whichever page is drawn, each with its file and line. */
  inspect(drawing: Drawing): Promise<string[]>;
}
