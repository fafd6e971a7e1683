import type { Links } from "./links";
import type { Markup } from "./markup";

/** A page as it stands before any script has run. */
export interface Still {
  /** The names of its database and site are put after this, unless a template has written the whole title. */
  title: string;
  wholeTitle?: string;
  language?: string;
  description: string;
  /** What goes in `<main>`. */
  content: Markup;
  bodyClasses: string[];
  /** More for the head, such as a template's own tags. */
  head?: Markup;
}

/** What a template draws in the place of a part of the built-in page. */
export interface Parts {
  description?: Markup;
  rows?: Markup;
}

/** A page whose data is in hand. It is drawn once it is known which other pages the site has. */
export type Draw = (links: Links, parts?: Parts) => Still;
