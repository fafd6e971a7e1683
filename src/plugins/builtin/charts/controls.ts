import { html, nothing, type TemplateResult } from "lit";
import { AGGREGATES, columnsFor, needsY, TYPES, wishesOf, type Choice, type Setting } from "./choice";
import type { ChartColumn } from "./columns";

type Option = [value: string, label: string];

/** A menu for each setting that applies to the chart. */
export function controls(
  choice: Choice,
  columns: ChartColumn[],
  onChange: (setting: Setting, value: string) => void,
): TemplateResult {
  const { type } = choice;
  const current = wishesOf(choice);
  const menu = (setting: Setting, label: string, options: Option[]): TemplateResult =>
    html`<div class="chart-control">
      <label class="soft" for="chart-${setting}">${label}</label>
      <select
        id="chart-${setting}"
        ?disabled=${options.length === 0}
        @change=${(event: Event) => onChange(setting, (event.target as HTMLSelectElement).value)}
      >
        ${options.map(([value, text]) => html`<option value=${value} ?selected=${value === current[setting]}>${text}</option>`)}
      </select>
    </div>`;
  const named = (setting: "x" | "y" | "color"): Option[] =>
    columnsFor(setting, type, columns).map(({ name }) => [name, name]);

  return html`${menu("type", "Type", Object.entries(TYPES))}
  ${menu("x", type === "bar" ? "Bars" : "X", named("x"))}
  ${type === "bar" || type === "line" ? menu("aggregate", "Aggregate", Object.entries(AGGREGATES)) : nothing}
  ${needsY(choice) ? menu("y", type === "bar" ? "Value" : "Y", named("y")) : nothing}
  ${menu("color", "Colour", [["", "None"], ...named("color")])}`;
}
