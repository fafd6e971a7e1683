import type { SqlFunction } from "../statements/functions";
import { REGEXP } from "./regexp";
import { SPATIAL } from "./spatial";
import { STATISTICS } from "./statistics";
import { TEXT_SEARCH } from "./text-search";

/** The functions that Loupe adds to SQL. They are loaded when a statement first needs one. */
export const LIBRARY: readonly SqlFunction[] = [REGEXP, ...STATISTICS, ...TEXT_SEARCH, ...SPATIAL].map(
  (one) => ({
    ...one,
    isPure: true,
  }),
);
