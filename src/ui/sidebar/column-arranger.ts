import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { repeat } from "lit/directives/repeat.js";
import { formatCount } from "../../common/counts";
import { LightElement } from "../widgets/element";
import { navigate } from "../navigation";
import type { Arrangement } from "./arrangement";
import "./column-arranger.css";
import { glyph, type Glyph } from "./glyphs";

/** Shows, hides and reorders a table's columns. */
@customElement("loupe-column-arranger")
export class ColumnArranger extends LightElement {
  @property({ attribute: false }) arrangement!: Arrangement;
  /** The columns to list, in order: all of them, or those that were searched for. */
  @property({ attribute: false }) names: string[] = [];
  @state() private dragged: string | undefined;
  @state() private target: string | undefined;
  /** A row that is moved loses the focus. */
  private pressed: HTMLElement | undefined;

  override render(): TemplateResult {
    const { arrangement, names } = this;
    const { order, hidden, keys } = arrangement;
    const which = names.length < order.length ? "these" : "all";
    const movable = names.filter((name) => !keys.includes(name));
    return html`<div class="arranger-actions">
        <span class="soft" role="status"
          >${formatCount(order.length - hidden.size)} of ${formatCount(order.length)}</span
        >
        <button class="as-link" @click=${() => navigate(arrangement.showing(names))}>Show ${which}</button>
        <button class="as-link" @click=${() => navigate(arrangement.hiding(names))}>Hide ${which}</button>
        <button
          class="as-link"
          ?disabled=${arrangement.isAsDefined}
          @click=${() => navigate(arrangement.reset())}
        >
          Reset
        </button>
      </div>
      <ul class="plain-list">
        ${repeat(names, String, (name) => this.line(name, movable, arrangement.movable[0]))}
      </ul>`;
  }

  override updated(): void {
    if (document.activeElement === document.body) this.pressed?.focus();
    this.pressed = undefined;
  }

  private line(name: string, movable: string[], first: string | undefined): TemplateResult {
    const { arrangement, dragged, target } = this;
    const place = movable.indexOf(name);
    const isShown = !arrangement.hidden.has(name);
    const isOnlyOne = isShown && arrangement.hidden.size === arrangement.order.length - 1;
    const mover = (shape: Glyph, where: string, to: string | undefined): TemplateResult => {
      const isIdle = to === undefined || to === name;
      const move = ({ currentTarget }: Event): void => {
        if (isIdle) return;
        this.pressed = currentTarget as HTMLElement;
        navigate(arrangement.moving(name, to));
      };
      return html`<button
        class="plain"
        aria-label="Move ${name} ${where}"
        title="Move ${where}"
        aria-disabled=${isIdle}
        @click=${move}
      >
        ${glyph(shape)}
      </button>`;
    };
    const over = (event: DragEvent): void => {
      if (this.dragged === undefined || place < 0) return;
      event.preventDefault();
      this.target = name;
    };
    const start = ({ dataTransfer }: DragEvent): void => {
      dataTransfer?.setData("text/plain", name);
      this.dragged = name;
    };
    const drop = (event: DragEvent): void => {
      if (this.dragged === undefined) return;
      event.preventDefault();
      if (this.dragged !== name) navigate(arrangement.moving(this.dragged, name));
    };
    const side =
      target !== name || dragged === name
        ? ""
        : movable.indexOf(dragged!) < place
          ? "drop-after"
          : "drop-before";
    return html`<li
      class="arranged ${side}"
      draggable=${place >= 0 ? "true" : "false"}
      @dragstart=${start}
      @dragover=${over}
      @drop=${drop}
      @dragend=${() => (this.dragged = this.target = undefined)}
    >
      <label title=${name}>
        <input
          type="checkbox"
          .checked=${live(isShown)}
          ?disabled=${place < 0 || isOnlyOne}
          @change=${() => navigate(isShown ? arrangement.hiding([name]) : arrangement.showing([name]))}
        />
        <span>${name || "No name"}</span>
      </label>
      ${place < 0 ? html`<span class="soft">key</span>` : nothing}
      ${place < 0 ? nothing : [mover("first", "to the front", first), mover("up", "up", movable[place - 1]), mover("down", "down", movable[place + 1])]}
    </li>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-column-arranger": ColumnArranger;
  }
}
