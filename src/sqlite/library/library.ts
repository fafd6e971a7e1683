import type { SqlFunction } from "../statements/functions";
import { REGEXP } from "./regexp";
import { STATISTICS } from "./statistics";

/** The functions that Loupe adds to SQL. They are loaded when a statement first needs one. */
export const LIBRARY: readonly SqlFunction[] = [REGEXP, ...STATISTICS].map((one) => ({
  ...one,
  isPure: true,
}));
