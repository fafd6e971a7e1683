import { foldName } from "../../common/fold-name";
import type { Href } from "../../core/addresses/href";
import { splitAdded } from "../../core/fields/address";
import { namesInFormula } from "../../core/fields/formula/tokens";

export interface Formula {
  name: string;
  formula: string;
}

function formulasIn(href: Href): Formula[] {
  const added = href.getAll("_add").map(splitAdded);
  return added.flatMap(([name, formula]) => (formula === undefined ? [] : { name, formula }));
}

/**
 * A table's formulas once the visitor has gone from one address to another. One that leaves the address while the
 * table stays in view was removed or renamed, and takes with it those that need it.
 */
export function formulasAfter(known: Formula[], before: Href, now: Href): Formula[] {
  const shown = formulasIn(now);
  const isShown = ({ name }: Formula): boolean => shown.some((one) => one.name === name);
  const left = before.path === now.path ? formulasIn(before).filter((one) => !isShown(one)) : [];
  const gone = new Set(left.map(({ name }) => foldName(name)));
  const kept = [];
  for (const one of known.filter((old) => !isShown(old))) {
    const names = [one, ...namesInFormula(one.formula)].map(({ name }) => foldName(name));
    if (names.some((name) => gone.has(name) || gone.has(name.replace(/[.:].*/s, "")))) gone.add(names[0]!);
    else kept.push(one);
  }
  return [...kept, ...shown];
}
