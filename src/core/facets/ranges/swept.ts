import type { SweptSelection } from "../../analysis/stored-selection";
import { looksNumeric } from "../../formats/value-text";
import { findColumn } from "../../schema/table-info";
import { filterKey } from "../../table/filter-pairs";
import type { Selection } from "../../table/selection";
import { asRead } from "./number-edges";

/** The histogram that is being dragged, with its edges as its links have them. */
export interface Dragged {
  column: string;
  edges: string[];
}

/** Tells the column store that the selection's range is a run of these bins, where it is. The answers are the same. */
export function swept(selection: Selection, { column: name, edges }: Dragged): SweptSelection {
  const column = findColumn(selection.table, name);
  const [lower, upper] = ["gte", "lt"].map((operator) =>
    selection.conditions.find(({ pair }) => pair?.[0] === filterKey(name, operator)),
  );
  // Times that must be worked out are not in the order of what is stored.
  if (!column || !lower || !upper || selection.times.has(column)) return selection;
  const [first, end] = [edges.indexOf(lower.pair![1]), edges.indexOf(upper.pair![1])];
  if (first < 0 || end <= first) return selection;
  const values = edges.map((edge) => (looksNumeric(edge) ? asRead(Number(edge)) : edge));
  return { ...selection, sweep: { conditions: [lower, upper], column, edges: values, first, last: end - 1 } };
}
