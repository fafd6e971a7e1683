import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { plural } from "../../common/counts";
import { cssClass } from "../../core/formats/css-class";
import { Href } from "../../core/addresses/href";
import { typeClass } from "../../core/pages/cell-text";
import type { ReferringRows } from "../../core/pages/referring-rows";
import type { RowPage } from "../../core/pages/row-page";
import { credits } from "../widgets/about";
import { cellContent } from "../grid/cell";
import { drawn } from "../grid/sketch";
import "../grid/data-grid";
import { padlock } from "../widgets/icons";
import { shortfallText } from "../widgets/shortfall";
import { LatestWork, LightElement } from "../widgets/element";
import { link } from "../navigation";
import { customCells, valuesOf } from "../plugins/cells";
import { actionMenu, topSlot } from "../plugins/slots";
import { session } from "../session/session";
import "../writing/row-editor";
import "./row-page.css";

/** A quantity is copied without the commas that group its digits. */
function copyExactly(event: ClipboardEvent): void {
  const text = getSelection()?.toString().trim() ?? "";
  if (!(event.target as Element).closest(".type-int, .type-float") || !/^-?[\d,.]+$/.test(text)) return;
  event.clipboardData?.setData("text/plain", text.replaceAll(",", ""));
  event.preventDefault();
}

/** One row, and the rows that refer to it. */
@customElement("loupe-row-page")
export class RowPageElement extends LightElement {
  @property({ attribute: false }) page!: RowPage;
  @state() private referring = new Map<string, ReferringRows>();
  private readonly work = new LatestWork(this);

  override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("page")) void this.loadReferring();
  }

  private async loadReferring(): Promise<void> {
    const signal = this.work.begin();
    const dispatcher = await session.whenOpen();
    for (const { href } of this.page.referrers) {
      const { value, problem } = await dispatcher.ask("referringRows", href, { signal });
      if (signal.aborted) return;
      this.referring = new Map(this.referring).set(href, value ?? { href, count: { problem } });
    }
  }

  override render(): TemplateResult {
    const { table, key, label, columns, cells, referrers, about, href } = this.page;
    const { database, isPrivate } = this.page;
    const names = columns.map(({ name }) => name);
    const custom = customCells({ database, table }, names)?.(cells);
    const context = { database, table, row: valuesOf(names, cells) };
    const fields = columns.map(({ name, description, isRowNumber, isQuantity }, i) => {
      // The page's title has it.
      if (isRowNumber) return nothing;
      const note = description ? html`<p class="soft">${description}</p>` : nothing;
      return html`<tr>
        <th scope="row" dir="auto">${name}${note}</th>
        <td dir="auto" class="col-${cssClass(name)} ${typeClass(cells[i]!)}">
          ${custom?.[i] ?? drawn(cellContent(cells[i]!, { limit: 0, isQuantity }))}
        </td>
      </tr>`;
    });
    return html`<header class="cluster">
        <h1>${label ?? `${table}: ${key}`}${padlock(isPrivate)}</h1>
        ${label ? html`<span class="soft">${table}: ${key}</span>` : nothing}
        <div class="cluster push">
          ${actionMenu(this.page, "rowActions", context)}<loupe-row-editor
            .page=${this.page}
          ></loupe-row-editor>
          <a class="button" href=${link(Href.parse(href).withFormat("json"))}>JSON</a>
        </div>
      </header>
      ${topSlot(this.page, "topRow", context)}
      <table class="record" @copy=${copyExactly}>
        <tbody>
          ${fields}
        </tbody>
      </table>
      ${referrers.length > 0 ? html`<h2>Rows that refer to this one</h2>` : nothing}
      ${referrers.map((referrer) => this.referrer(referrer))} ${credits(about)}`;
  }

  private referrer({ database, table, columns, href }: RowPage["referrers"][number]): TemplateResult {
    const { count, first } = this.referring.get(href) ?? {};
    const amount = count?.value === undefined ? "Rows" : plural(count.value, "row");
    const via = `by ${columns.join(", ")}`;
    return html`<section class="stack referrer">
      <h3>
        <a href=${link(href)}>${amount} in ${table}</a>
        <span class="soft">${via}${count?.problem ? `. ${shortfallText(count.problem)}` : ""}</span>
      </h3>
      ${first ? html`<loupe-data-grid .database=${database} .table=${table} .grid=${first} label="First rows of ${table} ${via}"></loupe-data-grid>` : nothing}
    </section>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-row-page": RowPageElement;
  }
}
