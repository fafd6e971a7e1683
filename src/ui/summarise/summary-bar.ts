import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { TESTS, type Test } from "../../common/aggregates";
import { isPeriod, PERIODS, type Period } from "../../common/periods";
import { Href } from "../../core/addresses/href";
import type { Choice, Chosen, ChosenFigure, ChosenGroup, ChosenTest } from "../../core/grouping/view";
import type { TablePage } from "../../core/pages/table-page";
import { LightElement } from "../widgets/element";
import { icon } from "../widgets/icons";
import { Screen } from "../widgets/screen";
import { currentHref, link, navigate } from "../navigation";
import { asTable, choiceHeading, figureHeading, groupName, hrefWith, partWords, tidied } from "./chosen";
import "./column-picker";
import type { Picking } from "./column-picker";
import "./summarise.css";

const PERIOD_NAMES = Object.keys(PERIODS) as Period[];

const GOES_WITH: Partial<Record<Period, Period>> = {
  year: "monthofyear",
  monthofyear: "year",
  week: "weekday",
  day: "hourofday",
  weekday: "hourofday",
  hourofday: "weekday",
};

/** Most who leave groups out want those that are more than one row. */
const FIRST_TEST: ChosenTest = { figure: { aggregate: "count", factors: [] }, test: "gte", text: "2" };

/** The list with one item changed, or removed. An index past its end adds. */
function replaced<T>(items: T[], index: number, item: T | undefined): T[] {
  return [...items.slice(0, index), ...(item ? [item] : []), ...items.slice(index + 1)];
}

/** What a summary groups by, spreads across and works out, with the notes on its numbers. */
@customElement("loupe-summary-bar")
export class SummaryBar extends LightElement {
  /** A page that has a `grouping`. */
  @property({ attribute: false }) page!: TablePage;
  /** It is ahead of the page while that loads, so that a quick visitor builds on what they last did. */
  @state() private chosen!: Chosen;
  /** On a phone, the controls of a summary that is being drawn wait behind one line, so that the chart comes first. */
  @state() private isUnfolded = false;
  private readonly screen = new Screen(this);

  override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("page")) this.chosen = this.page.grouping!.chosen;
  }

  override firstUpdated(): void {
    if (document.activeElement?.matches(".summarise")) this.querySelector("button")!.focus();
  }

  override render(): TemplateResult {
    const { groups, pivot, figures, having = [] } = this.chosen;
    const { choices, notes, keptNote, hasFailed } = this.page.grouping!;
    const panel = Href.parse(this.page.href).get("_panel");
    // A chart has these notes under it.
    const isCharted = panel === "chart";
    const folds = panel !== undefined && !this.screen.isWide;
    const setGroup = (index: number) => (group?: ChosenGroup) =>
      this.change({ groups: replaced(this.chosen.groups, index, group) });
    const setPivot = (group?: ChosenGroup): void => this.change({ pivot: group });
    const setFigure = (index: number) => (figure?: ChosenFigure) =>
      this.change({ figures: replaced(this.chosen.figures, index, figure) });
    const across = pivot
      ? this.groupPart(pivot, setPivot)
      : adder("Add a column to spread across", true, this.picksGroup(undefined, setPivot, groups));
    const addTest = async (): Promise<void> => {
      this.change({ having: [...having, FIRST_TEST] });
      await this.updateComplete;
      [...this.querySelectorAll<HTMLInputElement>(".summary-test input")].at(-1)!.select();
    };
    return html`${folds ? this.folder() : nothing}
      <section class="summary-controls" aria-label="Summarise" ?hidden=${folds && !this.isUnfolded}>
        ${shelf("Group by", [
          groups.map((group, i) => this.groupPart(group, setGroup(i))),
          adder("Add a group", groups.length === 0, this.picksGroup(undefined, setGroup(groups.length))),
        ])}
        ${shelf("Across", across)}
        ${shelf("Show", [
          figures.map((figure, i) => this.figurePart(figure, setFigure(i))),
          adder("Add a figure", false, this.picksFigure(undefined, setFigure(figures.length))),
        ])}
        ${
          groups.length + having.length > 0
            ? shelf("Keep", [
                having.map((test, i) => this.testPart(test, i)),
                adder("Keep only some groups", false, () => void addTest()),
              ])
            : nothing
        }
        <a
          class="push summary-as-table"
          href=${link(asTable(this.page.database, this.latestHref))}
          ?hidden=${hasFailed}
          >Use as a table</a
        >
      </section>
      <p class="summary-kept soft" role="status" ?hidden=${!keptNote || isCharted}>${keptNote}</p>
      <ul class="summary-notes plain-list" aria-live="polite" ?hidden=${notes.length === 0 || isCharted}>
        ${notes.map((note) => html`<li>${note}</li>`)}
      </ul>
      <loupe-column-picker
        .choices=${choices}
        .table=${this.page.query ? "Columns" : this.page.table}
      ></loupe-column-picker>`;
  }

  private folder(): TemplateResult {
    return html`<button
      class="summary-folder plain"
      aria-expanded=${this.isUnfolded}
      @click=${() => (this.isUnfolded = !this.isUnfolded)}
    >
      Change the summary${icon("down")}
    </button>`;
  }

  private testPart(chosen: ChosenTest, index: number): TemplateResult {
    const heading = figureHeading(chosen.figure);
    const set = (change?: Partial<ChosenTest>): void => {
      const { having = [] } = this.chosen;
      this.change({ having: replaced(having, index, change && { ...having[index]!, ...change }) });
    };
    const setText = ({ target }: Event): void => {
      const input = target as HTMLInputElement;
      if (input.value.trim()) set({ text: input.value.trim() });
      else input.value = chosen.text;
    };
    const isShare = (figure: ChosenFigure): boolean =>
      figure.comparisons?.some((by) => by.endsWith("share")) ?? false;
    // A share of 2 would be 200%, and a count of 2% is no count.
    const setFigure = (figure: ChosenFigure): void =>
      set({
        figure,
        text:
          isShare(figure) === isShare(chosen.figure) && /^[\d.%]+$/.test(chosen.text)
            ? chosen.text
            : isShare(figure)
              ? "1%"
              : "1",
      });
    return html`<span class="summary-part summary-test">
      <button
        aria-haspopup="dialog"
        aria-label="Keep by ${heading}"
        @click=${this.picksFigure(chosen.figure, setFigure)}
      >
        <span>${heading}</span>${icon("down")}
      </button>
      <select
        aria-label="Test of ${heading}"
        @change=${({ target }: Event) => set({ test: (target as HTMLSelectElement).value as Test })}
      >
        ${Object.entries(TESTS).map(([key, { words }]) => html`<option value=${key} .selected=${live(key === chosen.test)}>${words}</option>`)}
      </select>
      <input
        type="text"
        aria-label="${heading} ${TESTS[chosen.test].words}"
        .value=${chosen.text}
        @change=${setText}
      />
      ${this.remover(`${heading} ${TESTS[chosen.test].words} ${chosen.text}`, set)}
    </span>`;
  }

  private groupPart(group: ChosenGroup, set: (group?: ChosenGroup) => void): TemplateResult {
    const heading = choiceHeading(group.choice);
    return html`<span class="summary-part">
      <button aria-haspopup="dialog" @click=${this.picksGroup(group, set)}>
        <span>${heading || "No name"}</span>
      </button>
      ${partControls(group, set)} ${this.remover(heading, set)}
    </span>`;
  }

  private figurePart(figure: ChosenFigure, set: (figure?: ChosenFigure) => void): TemplateResult {
    const heading = figureHeading(figure);
    const isOnlyCount = heading === "Count" && this.chosen.figures.length === 1;
    return html`<span class="summary-part">
      <button aria-haspopup="dialog" @click=${this.picksFigure(figure, set)}>
        <span>${heading}</span>${icon("down")}
      </button>
      ${isOnlyCount ? nothing : this.remover(heading, set)}
    </span>`;
  }

  private remover(heading: string, remove: () => void): TemplateResult {
    return html`<button class="remove" aria-label="Remove: ${heading}" @click=${() => remove()}>
      ${icon("close")}
    </button>`;
  }

  /** @param movable Groups that may be taken as they are. */
  private picksGroup(
    current: ChosenGroup | undefined,
    set: (group: ChosenGroup) => void,
    movable: ChosenGroup[] = [],
  ): (event: Event) => void {
    const { groups, pivot } = this.chosen;
    const taken = [...groups, ...(pivot ? [pivot] : [])].map(groupName);
    const groupOf = (choice: Choice): ChosenGroup => {
      const same = [current, ...movable.filter(({ part }) => !isPeriod(part ?? ""))].find(
        (group) => group?.choice.name === choice.name,
      );
      // Few times repeat, so a time starts as a period: one that goes with those in use, or else the first that is free.
      const isTaken = (part: Period): boolean => taken.includes(groupName({ choice, part }));
      const partners = PERIOD_NAMES.filter(isTaken).flatMap((one) => GOES_WITH[one] ?? []);
      const period = [...partners, ...PERIOD_NAMES].find((one) => !isTaken(one));
      return same ?? { choice, part: choice.kind === "time" ? period : undefined };
    };
    return this.opens({
      title: "Choose a column",
      current: current ? [current.choice] : [],
      onPick: ([choice]) => set(groupOf(choice!)),
    });
  }

  private picksFigure(
    current: ChosenFigure | undefined,
    set: (figure: ChosenFigure) => void,
  ): (event: Event) => void {
    return this.opens({
      title: "Choose a figure",
      current: current?.factors.map(({ choice }) => choice) ?? [],
      aggregate: current?.aggregate ?? "sum",
      comparisons: current?.comparisons,
      isPivot: this.chosen.pivot !== undefined,
      onPick: (factors, aggregate, comparisons) =>
        set({ aggregate, comparisons, factors: factors.map((choice) => ({ choice })) }),
    });
  }

  private opens(picking: Omit<Picking, "anchor">): (event: Event) => void {
    return ({ currentTarget }) =>
      void this.querySelector("loupe-column-picker")!.show({
        ...picking,
        anchor: currentTarget as HTMLElement,
      });
  }

  /** The address bar is ahead of the page while that loads. */
  private get latestHref(): Href {
    const [shown, current] = [Href.parse(this.page.href), Href.parse(currentHref())];
    return current.path === shown.path ? current : shown;
  }

  private change(changed: Partial<Chosen>): void {
    const before = this.chosen;
    const focused = document.activeElement?.closest(".summary-shelf");
    // The column that was last placed wins, if it is now both down the side and across.
    const isMovedDown = changed.groups?.some(
      (group) => before.pivot && groupName(group) === groupName(before.pivot),
    );
    this.chosen = tidied({ ...before, ...changed, ...(isMovedDown && { pivot: undefined }) });
    navigate(hrefWith(this.latestHref, before, this.chosen));
    void this.updateComplete.then(() => {
      if (!this.contains(document.activeElement))
        focused?.querySelector<HTMLElement>(".adder, button")?.focus();
    });
  }
}

/** The period of a time, or the bands of a number. */
function partControls({ choice, part }: ChosenGroup, set: (group: ChosenGroup) => void): unknown {
  const heading = choiceHeading(choice);
  const choose = ({ target }: Event): void =>
    set({ choice, part: (target as HTMLSelectElement).value || undefined });
  const option = (value: string, words: string): TemplateResult =>
    html`<option value=${value} .selected=${live(value === (part ?? ""))}>${words}</option>`;
  if (part ? isPeriod(part) : choice.kind === "time")
    return html`<select aria-label="Period of ${heading}" @change=${choose}>
      ${PERIOD_NAMES.map((one) => option(one, partWords(one)))}${option("", "as it is")}
    </select>`;
  if (!part && choice.kind !== "number") return nothing;
  const setWidth = ({ target }: Event): void => {
    const input = target as HTMLInputElement;
    if (input.valueAsNumber > 0) set({ choice, part: `by${input.valueAsNumber}` });
    else input.value = part!.slice("by".length);
  };
  return html`<select aria-label="Bands of ${heading}" @change=${choose}>
      ${option("", "as it is")}${option(part ?? `by${choice.width ?? 10}`, "in bands of")}
    </select>
    ${part ? html`<input type="number" min="0" step="any" aria-label="Width of a band of ${heading}" .value=${part.slice("by".length)} @change=${setWidth} />` : nothing}`;
}

function shelf(name: string, parts: unknown): TemplateResult {
  return html`<div class="summary-shelf" role="group" aria-label=${name}>
    <span class="soft" aria-hidden="true">${name}</span>
    <div class="cluster">${parts}</div>
  </div>`;
}

function adder(label: string, isFirst: boolean, open: (event: Event) => void): TemplateResult {
  return html`<button class="adder" aria-label=${label} aria-haspopup="dialog" @click=${open}>
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d="M8 3.5v9M3.5 8h9" /></svg>
    ${isFirst ? "Add" : nothing}
  </button>`;
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-summary-bar": SummaryBar;
  }
}
