import type { SqlFunction } from "../statements/functions";
import { IN_AREA } from "./area";
import { REGEXP } from "./regexp";
import { SPATIAL } from "./spatial";
import { STATISTICS } from "./statistics";
import { TEXT_SEARCH } from "./text-search";

/** The functions that Loupe adds to SQL. They are loaded when a statement first needs one. */
export const LIBRARY: readonly SqlFunction[] = [
  REGEXP,
  ...STATISTICS,
  ...TEXT_SEARCH,
  ...SPATIAL,
  IN_AREA,
].map((one) => ({
  ...one,
  isPure: true,
}));
