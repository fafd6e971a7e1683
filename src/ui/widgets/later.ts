import { guard } from "lit/directives/guard.js";
import { until } from "lit/directives/until.js";

/** Draws with a module that loads when first needed, and again whenever one of `inputs` changes. */
export function later<Module>(
  inputs: unknown[],
  load: () => Promise<Module>,
  draw: (module: Module) => unknown,
): unknown {
  return guard(inputs, () => until(load().then(draw)));
}
