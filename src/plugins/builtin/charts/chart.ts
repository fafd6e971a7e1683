import type { PlotOptions } from "@observablehq/plot";
import type { Filter, Group, RowField, RowsDescription, RowSet } from "../../public";
import type { Roles } from "./roles";

// A `Source` and a `Choice` go through their type's `read` to make a `Chart`, which is all that drawing needs.

export interface Source {
  rows: RowSet;
  about: RowsDescription;
}

export interface ChartType {
  name: string;
  label: string;
  /** A summary's x may be any field. The rows themselves, and their counts in ranges, need numbers or times. */
  draws: "summary" | "rows" | "ranges";
  /**
   * `listed` places are the summary's rows as they come. `even` ones also keep room for a period with no rows, and
   * `continuous` ones are points on an axis.
   */
  places: "listed" | "even" | "continuous";
  /** What sets its series apart. */
  series: "stacks" | "colors" | "rows";
  /** What the controls call x, and the field that makes its series. */
  words: { x: string; color: string };
  prefersX(roles: Roles): RowField[];
  /** Gives the reason instead when there is nothing to draw. */
  read(source: Source, choice: Choice): Promise<Reading | string>;
  /** Loaded with Plot, while the rows are read. */
  layout(): Promise<Layout>;
}

export type Stack = "on" | "off" | "percent";
export type Order = "rows" | "largest" | "label";
export type Log = "x" | "y" | "both";

export interface Choice {
  type: ChartType;
  /** Absent if no field will do. */
  x?: RowField;
  /** A summary's figures, or the fields that `aggregate` is taken of. */
  ys: RowField[];
  /** Given where the chart asks for a summary, and not where it draws the address's own. */
  aggregate?: string;
  color?: RowField;
  stack?: Stack;
  order?: Order;
  /** The most places to draw. */
  limit?: number;
  log?: Log;
  title?: string;
}

/** A bar, a point or a bin. */
export interface Place extends Group {
  /** Where a bin stops. */
  end?: number;
}

/** The marks that share a colour, or a row of a heat map. */
export interface Series extends Omit<Group, "filters"> {
  color: string;
  /** Absent where no filter finds its rows, as for the rest that are lumped together. */
  filters?: Filter[];
}

export interface Figure extends RowField {
  addsUp?: boolean;
  isCount?: boolean;
}

export interface Datum {
  place: Place;
  series: Series;
  figure: Figure;
  /** NaN is a gap in a line. */
  value: number;
}

/** The figures that share an axis. */
export interface Pane {
  y: Figure;
  series: Series[];
  /** By series, and within each by place. */
  data: Datum[];
}

export interface Reading {
  x: RowField & { isSteady?: boolean };
  /** In the order that they are drawn. */
  places: Place[];
  panes: Pane[];
  /** What the series are values of, if they are. */
  seriesHeading?: string;
  /** Which rows it covers, and which it leaves out. */
  notes: string[];
  /** How many places there would be with no limit, if some were left out. */
  placesInAll?: number;
}

export interface Chart extends Reading {
  type: ChartType;
  title: string;
  stack: Stack;
  log: { x: boolean; y: boolean };
  source?: string;
}

/** What can be pointed at. */
export interface Spot {
  box: { x: number; y: number; width: number; height: number };
  place: Place;
  data: Datum[];
  /** They find its rows. Only a spot with an area of its own has them. */
  filters?: Filter[];
  /** What the filters mean. */
  description?: string;
}

/** From a value to its pixel. */
export type Scales = Record<"x" | "y", (value: number) => number>;

export interface Drawing {
  plot: PlotOptions & { height: number };
  spots(scales: Scales): Spot[];
}

export type Layout = (chart: Chart, pane: Pane, size: { width: number; height: number }) => Drawing;
