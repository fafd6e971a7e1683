import type { EditorView } from "@codemirror/view";
import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { tableContent } from "../../common/plain-table";
import { sleep } from "../../common/sleep";
import { Href } from "../../core/addresses/href";
import type { Outcome } from "../../core/errors";
import { splitAdded, withAdded, withFormulaChanged } from "../../core/fields/address";
import type { Choice } from "../../core/fields/choices";
import { namesInFormula } from "../../core/fields/formula/tokens";
import type { Cell, Grid } from "../../core/pages/cells";
import type { PageField, TablePage } from "../../core/pages/table-page";
import { navigate } from "../navigation";
import { session } from "../session/session";
import { LatestWork, LightElement } from "../widgets/element";
import { createFormulaInput } from "./formula-input";
import { definitionsOf, ownColumns, showAdded } from "./page-fields";
import { previewText } from "./preview-text";

const TYPING_PAUSE_MS = 200;
const PREVIEWED_ROWS = 4;
const PREVIEWED_INPUTS = 3;

/** Writes or changes a formula, with its first results in view. Fires `field-added`. */
@customElement("loupe-formula-form")
export class FormulaForm extends LightElement {
  @property({ attribute: false }) page!: TablePage;
  @property({ attribute: false }) choices: Choice[] | undefined;
  /** The formula to change, if this is not a new one. */
  @property({ attribute: false }) editing: PageField | undefined;
  @property({ attribute: false }) formula = "";
  @state() private typedName = "";
  @state() private preview: Outcome<Grid> | undefined;
  @state() private isTrying = false;
  private view: EditorView | undefined;
  private readonly work = new LatestWork(this);

  private get name(): string {
    let unused = "formula";
    for (let n = 2; this.page.allColumns.includes(unused); n++) unused = `formula ${n}`;
    return this.typedName.trim() || (this.editing?.name ?? unused);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.typedName = this.editing?.name ?? "";
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.view?.destroy();
  }

  override firstUpdated(): void {
    this.view = createFormulaInput(this.querySelector(".formula-input")!, {
      text: this.formula,
      names: () =>
        (this.choices?.map(({ name }) => name) ?? this.page.allColumns).filter(
          (name) => name !== this.editing?.name,
        ),
      onChange: (text) => ((this.formula = text), void this.tryOut(TYPING_PAUSE_MS)),
      onEnter: () => void this.save(),
    });
    this.view.focus();
    if (this.editing) queueMicrotask(() => void this.tryOut(0));
  }

  override render(): TemplateResult {
    const { value: grid, problem } = this.preview ?? {};
    const rename = ({ target }: Event): void => {
      this.typedName = (target as HTMLInputElement).value;
      void this.tryOut(TYPING_PAUSE_MS);
    };
    return html`<form class="stack" @submit=${(event: Event) => (event.preventDefault(), void this.save())}>
      <div>
        <span aria-hidden="true">Formula</span>
        <div class="formula-input"></div>
        <p id="formula-help" class="soft">
          Type [ for a column's name. Text goes in single quotes. The file is not changed.
        </p>
      </div>
      <label
        >Name
        <input
          type="text"
          autocomplete="off"
          placeholder=${this.name}
          .value=${this.typedName}
          @input=${rename}
      /></label>
      <div class="formula-preview" aria-busy=${this.isTrying}>
        <p class="mistake" role="alert" ?hidden=${!problem}>${problem?.message}</p>
        ${grid ? previewTable(grid) : nothing}
      </div>
      <div class="cluster"><button class="primary">${this.editing ? "Save" : "Add the column"}</button></div>
    </form>`;
  }

  private withFormula(href: Href): Href {
    const { editing, name, formula, page } = this;
    return editing
      ? withFormulaChanged(href, editing.name, name, formula.trim(), ownColumns(page))
      : withAdded(href, name, formula.trim());
  }

  /** Returns whether it works, and is still what is typed. */
  private async tryOut(pauseMs: number): Promise<boolean> {
    const signal = this.work.begin();
    this.isTrying = true;
    await sleep(pauseMs);
    const isBlank = this.formula.trim() === "" && pauseMs > 0;
    const preview = signal.aborted || isBlank ? undefined : await this.firstResults(signal);
    if (signal.aborted) return false;
    [this.preview, this.isTrying] = [preview, false];
    return preview?.value !== undefined;
  }

  private async firstResults(signal: AbortSignal): Promise<Outcome<Grid> | undefined> {
    const { name, page, choices } = this;
    if (splitAdded(name).length > 1)
      return { problem: { status: 400, message: "A column's name cannot have an = in it." } };
    const known = choices?.map((choice) => choice.name) ?? page.allColumns;
    const inputs = [...new Set(namesInFormula(this.formula).map((token) => token.name))].filter((one) =>
      known.includes(one),
    );
    const names = [...inputs.slice(0, PREVIEWED_INPUTS), name];
    const href = names.reduce(
      (all, one) => all.add("_col", one),
      this.withFormula(definitionsOf(page)).set("_size", String(PREVIEWED_ROWS)),
    );
    const outcome = await session.dispatcher?.ask("page", href.toString(), { signal });
    if (outcome?.value?.kind !== "table") return outcome?.problem && { problem: outcome.problem };
    const { columns, rows } = outcome.value.grid;
    const places = names.map((one) => columns.findIndex((column) => column.name === one));
    const picked = rows.map(({ cells }) => ({ cells: places.map((place) => cells[place]!) }));
    return { value: { columns: places.map((place) => columns[place]!), rows: picked } };
  }

  private async save(): Promise<void> {
    if (!(await this.tryOut(0))) return;
    const href = this.withFormula(Href.parse(this.page.href));
    if (this.editing) navigate(href);
    else showAdded(href, this.name);
    this.dispatchEvent(new Event("field-added"));
  }
}

function previewTable({ columns, rows }: Grid): TemplateResult {
  const headings = columns.map(({ name, heading }) => heading ?? name);
  const shown = (cell: Cell, i: number): TemplateResult =>
    html`<td dir="auto">${previewText(cell, columns[i]!.isQuantity)}</td>`;
  return html`<table aria-label="The first results">
    ${tableContent(
      headings,
      rows.map(({ cells }) => cells.map(shown)),
    )}
  </table>`;
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-formula-form": FormulaForm;
  }
}
