import { html, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { PERIODS } from "./periods";
import "./panel-menu.css";

export type MenuOption = [value: string, label: string];

/** Some fields, and after them the periods of those that are times. */
export function withPeriods(
  fields: { name: string; heading: string; kind: string; isStepped?: boolean }[],
): MenuOption[] {
  const periods = fields
    .filter(({ kind, isStepped }) => kind === "time" && !isStepped)
    .flatMap(({ name, heading }) =>
      Object.entries(PERIODS).map(([period, { words }]): MenuOption => [
        `${name}:${period}`,
        `${heading} by ${words}`,
      ]),
    );
  return [...new Map([...fields.map(({ name, heading }): MenuOption => [name, heading]), ...periods])];
}

/** A labelled menu among a chart's or a map's controls. */
export function menu(
  id: string,
  label: string,
  options: MenuOption[],
  chosen: string | undefined,
  onChange: (value: string, id: string) => void,
): TemplateResult {
  return html`<div class="panel-menu">
    <label class="soft" for=${id}>${label}</label>
    <select
      id=${id}
      ?disabled=${options.length === 0}
      @change=${({ target }: Event) => onChange((target as HTMLSelectElement).value, id)}
    >
      ${options.map(([value, text]) => html`<option value=${value} .selected=${live(value === (chosen ?? ""))}>${text}</option>`)}
    </select>
  </div>`;
}
