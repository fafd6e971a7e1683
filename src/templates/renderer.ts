import type { Href } from "../core/addresses/href";
import type { Cell } from "../core/pages/cells";
import type { Dispatcher } from "../dispatch/dispatcher";
import type { Place } from "./jinja/run";
import type { Subject } from "./names";
import type { Separated } from "./own-scripts";

/** Marks where the built-in page goes in a template's markup. */
export const BUILT_IN_PLACE = "data-loupe-page";
/** Marks markup that takes the place of a part of the built-in page: `rows` or `description`. */
export const PART = "data-loupe-part";
/** Marks what one of Datasette's own partials drew, which the built-in page shows anyway. */
export const DEFAULT_MARKUP = "data-loupe-default";
/** Marks a whole document that keeps the app's top bar. */
export const TOP_BAR = "data-loupe-top-bar";

export const WHOLE_DOCUMENT = /^\s*(<!--.*?-->\s*)*<(!doctype|html|head|body)\b/is;

/** What templates need from where they run: a page, or the `loupe` command. */
export interface TemplateHost {
  dispatcher: Dispatcher;
  read(url: string): Promise<string>;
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

/** What a template asked for in place of a page. */
export type Diversion = { redirect: string } | { notFound: string };

export interface Rendered {
  markup: string;
  /** The variables that were shown or looped over, though nothing defines them. */
  undefinedAt?: Map<string, Place>;
}

export type Drawn = (Rendered & Separated) | Diversion;

/** A template language. */
export interface Renderer {
  render(drawing: Drawing): Promise<Rendered | Diversion>;
  /** What is wrong whichever page is drawn, each with its file and line. */
  inspect(drawing: Drawing): Promise<string[]>;
}
