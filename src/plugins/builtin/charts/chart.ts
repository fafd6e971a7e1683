import type { Value } from "../../public";
import type { Choice } from "./choice";
import type { ChartColumn } from "./columns";

export interface Datum {
  /** A bar's label, a number, or milliseconds since 1970. */
  x: string | number;
  /** What a bar's label stands for. */
  value?: Value;
  /** Where a histogram's interval ends. */
  end?: number;
  y: number;
  series: string;
}

export interface Chart {
  choice: Choice & { x: ChartColumn };
  data: Datum[];
  /** The values that have a colour. Empty if there is no colour column. */
  series: string[];
  measure: string;
  title: string;
  /** Which rows it covers, and which it leaves out. */
  notes: string[];
}
