import type { PlotOptions } from "@observablehq/plot";
import type { Group, RowField, RowsDescription, RowSet } from "../../public";
import type { Roles } from "./roles";

// A chart goes from a `Source` and a `Choice`, through its type's `read`, to a `Chart`, which is all that drawing needs.

export interface Source {
  rows: RowSet;
  about: RowsDescription;
  /** Whether the rows are those of an address, to which filters can then be added. */
  isAddressed: boolean;
}

export interface ChartType {
  name: string;
  label: string;
  /** A summary's x may be any field. The rows themselves, and their counts in ranges, need numbers or times. */
  draws: "summary" | "rows" | "ranges";
  /** Whether its places are points on an axis, and not bars side by side. */
  isContinuous?: boolean;
  prefersX(roles: Roles): RowField[];
  /** Gives the reason instead when there is nothing to draw. */
  read(source: Source, choice: Choice): Promise<Reading | string>;
  /** Loaded with Plot, while the rows are read. */
  layout(): Promise<Layout>;
}

export type Layout = (chart: Chart, size: { width: number; height: number }) => PlotOptions;

export interface Choice {
  type: ChartType;
  /** Absent, like `y`, if no field will do. */
  x?: RowField;
  y?: RowField;
  /** Given where the chart makes a summary, and not where it draws the address's own. */
  aggregate?: string;
  color?: RowField;
}

/** A place along the chart's first axis: a bar, a point or a bin. */
export interface Place extends Group {
  /** Where a bin stops. */
  end?: number;
}

/** The marks that share a colour. */
export interface Series extends Group {
  color: string;
}

export interface Datum {
  place: Place;
  series: Series;
  value: number;
}

export interface Reading {
  /** In the order that they are drawn. */
  places: Place[];
  /** One, with no label, if nothing is told apart by colour. */
  series: Series[];
  data: Datum[];
  x: RowField;
  y: RowField & { addsUp?: boolean };
  /** Which rows it covers, and which it leaves out. */
  notes: string[];
}

export interface Chart extends Reading {
  type: ChartType;
  title: string;
}
