import { html, nothing, type TemplateResult } from "lit";
import { AGGREGATES, LISTED_AGGREGATES, type Aggregate } from "../../../common/aggregates";
import { menu, withPeriods, type MenuOption } from "../../../common/panel-menu";
import type { RowField, RowsDescription } from "../../public";
import type { Setting, Wishes } from "./arguments";
import type { Chart, Choice } from "./chart";
import { fieldsFor, LOGS, ORDERS, STACKS, wishesOf } from "./choice";
import { TYPES } from "./types";

export interface ControlsState {
  choice: Choice;
  about: RowsDescription;
  /** Absent until it has been read. */
  chart: Chart | undefined;
  isExpanded: boolean;
  onToggle: (isExpanded: boolean) => void;
  /** @param id That of the control, which keeps the focus. */
  onChange: (change: Wishes, id: string) => void;
}

const optionsOf = (fields: RowField[]): MenuOption[] => fields.map(({ name, heading }) => [name, heading]);

/** A control for each setting that applies to the chart. Those that few charts need are folded away. */
export function controls(state: ControlsState): TemplateResult {
  const { choice, about, chart, onChange } = state;
  const { type, x, ys, aggregate, color } = choice;
  const wishes = wishesOf(choice);
  const setting = (
    name: Exclude<Setting, "y">,
    label: string,
    options: MenuOption[],
    value = wishes[name],
  ): unknown =>
    menu(`chart-${name}`, label, options, value, (picked, id) =>
      onChange({ [name]: picked || undefined }, id),
    );
  const xs = fieldsFor("x", choice, about);
  const groupOptions = about.summary ? optionsOf : withPeriods;
  const hasSeries = color !== undefined || ys.length > 1 || (about.summary?.keys.length ?? 0) > 1;
  const hasOrder = type.draws === "summary" && (type.places !== "continuous" || x?.kind === "other");
  const logs = Object.entries(LOGS).slice(
    0,
    type.places === "continuous" && x?.kind === "number" ? undefined : 1,
  );
  const setTitle = ({ target }: Event): void =>
    onChange({ title: (target as HTMLInputElement).value.trim() || undefined }, "chart-title");
  return html`${setting(
      "type",
      "Type",
      [...TYPES.values()].map(({ name, label }) => [name, label]),
    )}
    ${about.summary && xs.length < 2 ? nothing : setting("x", type.words.x, (type.draws === "summary" ? groupOptions : optionsOf)(xs))}
    ${
      aggregate
        ? setting(
            "aggregate",
            "Show",
            [...new Set([...LISTED_AGGREGATES, aggregate as Aggregate])].map((name) => [
              name,
              AGGREGATES[name].words,
            ]),
          )
        : nothing
    }
    ${figureMenus(state)}
    ${about.summary ? nothing : setting("color", type.words.color, [...(type.series === "rows" && color ? [] : [["", "None"] as MenuOption]), ...groupOptions(fieldsFor("color", choice, about))])}
    ${type.series === "stacks" && hasSeries ? setting("stack", "Stacking", Object.entries(STACKS), chart?.stack ?? choice.stack) : nothing}
    <details
      class="chart-options"
      ?open=${state.isExpanded}
      @toggle=${({ target }: Event) => state.onToggle((target as HTMLDetailsElement).open)}
    >
      <summary>Title, order and scale</summary>
      <div class="panel-menu">
        <label class="soft" for="chart-title">Title</label>
        <input
          id="chart-title"
          .value=${choice.title ?? ""}
          placeholder=${chart?.title ?? ""}
          @change=${setTitle}
        />
      </div>
      ${hasOrder ? setting("order", "Order", [["", "Automatic"], ...Object.entries(ORDERS)]) : nothing}
      ${setting("log", "Logarithmic scale", [["", "None"], ...logs])}
    </details>`;
}

/** A menu for each figure that is drawn, and one more to add another. */
function figureMenus({ choice, about, onChange }: ControlsState): unknown {
  const { type, ys } = choice;
  const all = fieldsFor("y", choice, about);
  if (ys.length === 0 || (about.summary && all.length < 2)) return nothing;
  const canAdd = type.draws === "summary" && all.length > ys.length;
  return [...ys, ...(canAdd ? [undefined] : [])].map((y, i) => {
    const offered = optionsOf(all.filter((field) => field === y || !ys.includes(field)));
    const none: MenuOption[] = y && ys.length === 1 ? [] : [["", "None"]];
    const label = i > 0 ? "And" : type.draws === "rows" ? "Up" : about.summary ? "Show" : "Of";
    return menu(`chart-y${i}`, label, [...none, ...offered], y?.name, (picked, id) =>
      onChange(
        {
          y: ys
            .map(({ name }) => name)
            .toSpliced(i, 1, picked)
            .filter(Boolean),
        },
        id,
      ),
    );
  });
}
