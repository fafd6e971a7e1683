import type { Aggregate, Comparison, Test } from "../../common/aggregates";
import type { Choice } from "../fields/choices";
import type { Grid } from "../pages/cells";

export type { Choice };

export interface ChosenGroup {
  choice: Choice;
  /** The period or the band of it, as the address has that after a colon. */
  part?: string;
}

export interface ChosenFigure {
  aggregate: Aggregate;
  factors: ChosenGroup[];
  /** As its name has them, outermost first. */
  comparisons?: Comparison[];
}

export interface ChosenTest {
  figure: ChosenFigure;
  test: Test;
  /** The value, as the address has it. */
  text: string;
}

/** What a summary's controls show, and change. */
export interface Chosen {
  groups: ChosenGroup[];
  pivot: ChosenGroup | undefined;
  figures: ChosenFigure[];
  having?: ChosenTest[];
}

/** What a table's page has more of when it shows a summary. */
export interface GroupingView {
  chosen: Chosen;
  choices: Choice[];
  /** What a reader of the numbers should know. */
  notes: string[];
  /** What `_having` leaves out. */
  keptNote?: string;
  /** How many groups there are. */
  total: number;
  /** Whether the summary could not be made. A warning says why. */
  hasFailed: boolean;
  position: { before: number; previousHref?: string };
  /** For plugins' panels: a row for each group, or for each of a pivot's cells, and no totals. */
  panelGrid: Grid;
}
