import { html, nothing, type TemplateResult } from "lit";
import { AGGREGATES } from "../../../common/aggregates";
import type { RowsDescription } from "../../public";
import type { Setting } from "./arguments";
import type { Choice } from "./chart";
import { fieldsFor, wishesOf } from "./choice";
import { TYPES } from "./types";

type Option = [value: string, label: string];

/** A menu for each setting that applies to the chart. */
export function controls(
  choice: Choice,
  about: RowsDescription,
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
    fieldsFor(setting, type, about).map(({ name, heading }) => [name, heading]);
  const types = [...TYPES.values()].map(({ name, label }): Option => [name, label]);
  const aggregates = Object.entries(AGGREGATES).map(([name, { words }]): Option => [name, words]);

  return html`${menu("type", "Type", types)} ${menu("x", "X", named("x"))}
  ${choice.aggregate ? menu("aggregate", "Aggregate", aggregates) : nothing}
  ${choice.y ? menu("y", "Y", named("y")) : nothing}
  ${about.summary ? nothing : menu("color", "Colour", [["", "None"], ...named("color")])}`;
}
