import type { Profile } from "../../analysis/questions";
import type { Scope } from "../scope";
import type { Numeric } from "./number-edges";
import type { TimeStyle, TimeUnit } from "./time-edges";

/** `whole` is for a column of nothing but whole numbers. */
export type Unit = TimeUnit | "number" | "whole";

/** Rising edges, as numbers or as the text of times. */
export interface Cut {
  unit: Unit;
  /** Whether its steps go 1, 2, 5, 10 and so on. */
  widens?: boolean;
  /** Whether the column has text that may sort between the edges and is no time, and so is in no bin. */
  hasNonTimes?: boolean;
  edges: (Numeric | string)[];
}

/** For each edge but the last, the rows from it up to the next. */
export interface Counted extends Cut {
  counts: number[];
}

/** The least and the greatest of some numbers, or of some times as ISO text. */
export type Extent = [least: Numeric | string, most: Numeric | string];

/** A column's numbers or times, as something that can be cut into bins. */
export interface Axis {
  /** Given for times. */
  style?: TimeStyle;
  /**
   * Undefined where the rows have no such value.
   * @param profile That of the same rows, if it is known already.
   */
  extent(scope: Scope, profile?: Profile): Promise<Extent | undefined>;
  /** Cuts an extent as suits it, and counts the rows. */
  fit(scope: Scope, extent: Extent): Promise<Counted>;
  count(scope: Scope, cut: Cut): Promise<number[]>;
}
