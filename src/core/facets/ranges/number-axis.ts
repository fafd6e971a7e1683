import type { Profile } from "../../analysis/questions";
import { plainTerm } from "../../analysis/terms";
import type { Column } from "../../schema/table-info";
import type { Scope } from "../scope";
import type { Axis } from "./axis";
import { evenEdges, isCrowded, isTwoSided, wideningEdges, type Numeric } from "./number-edges";

/** Up to so many different values are looked through for a fraction. */
const MOST_CHECKED = 2000;

/**
 * @param seemsWhole Whether a sample had only whole numbers. That rules out steps below 1, but a label such
 * as "10 to 19" needs proof.
 */
export async function numberAxis(
  all: Scope,
  column: Column,
  profile: Profile,
  seemsWhole: boolean,
): Promise<Axis> {
  const isWhole = seemsWhole && profile.distinct <= MOST_CHECKED && !(await hasFraction(all, column));
  const stepsWhole = isWhole || (seemsWhole && profile.distinct > MOST_CHECKED);
  const unit = isWhole ? "whole" : "number";
  return {
    async extent({ analyst }, known) {
      const { rows, least, most } = (known ?? (await analyst.profile(column))).numbers;
      return rows > 0 ? [least as Numeric, most as Numeric] : undefined;
    },
    async fit({ analyst }, extent) {
      const [least, most] = extent as [Numeric, Numeric];
      const even = evenEdges(least, most, stepsWhole);
      const counts = await analyst.histogram(column, even);
      const isFinest = stepsWhole && Number(even[1]) - Number(even[0]) === 1;
      if (isFinest || !isCrowded(even, counts)) return { unit, edges: even, counts };
      const edges = wideningEdges(least, most, stepsWhole);
      const widened = await analyst.histogram(column, edges);
      return isTwoSided(edges, widened)
        ? { unit, edges: even, counts }
        : { unit, widens: true, edges, counts: widened };
    },
    count: ({ analyst }, { edges }) => analyst.histogram(column, edges),
  };
}

async function hasFraction({ analyst }: Scope, column: Column): Promise<boolean> {
  const { rows } = await analyst.groups({ by: [plainTerm(column)], measures: [], limit: MOST_CHECKED + 1 });
  return rows.some(([value]) => typeof value === "number" && !Number.isInteger(value));
}
