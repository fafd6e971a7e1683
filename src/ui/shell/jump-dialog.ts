import { html, nothing, type TemplateResult } from "lit";
import { customElement, state } from "lit/decorators.js";
import { closeOnBackdrop } from "../widgets/dialog";
import { LightElement } from "../widgets/element";
import { navigate } from "../navigation";
import { session } from "../session/session";
import "./jump-dialog.css";

const MOST_SHOWN = 50;

interface Destination {
  name: string;
  note: string;
  href: string;
}

/** Goes to any database, table, view or canned query by typing part of its name. */
@customElement("loupe-jump-dialog")
export class JumpDialog extends LightElement {
  @state() private destinations: Destination[] = [];
  @state() private typed = "";
  @state() private active = 0;
  private loaded: Promise<void> | undefined;

  open(): void {
    this.performUpdate();
    [this.typed, this.active] = ["", 0];
    this.querySelector("input")!.value = "";
    this.querySelector("dialog")!.showModal();
    this.loaded = this.load();
  }

  private async load(): Promise<void> {
    // The page's own worker may be deep in a query.
    const { value: page } = await (await session.whenOpen()).ask("page", "/", { lane: "api" });
    if (page?.kind !== "instance") return;
    this.destinations = page.databases.flatMap(({ name: database, href, listings, sqlHref }) => {
      const visibleFirst = (listings.value ?? []).toSorted((a, b) => Number(a.hidden) - Number(b.hidden));
      return [
        ...visibleFirst.map((one) => ({
          name: one.title ?? one.name,
          note: `${one.kind} in ${database}`,
          href: one.href,
        })),
        { name: database, note: "database", href },
        ...(sqlHref ? [{ name: "Write SQL", note: `in ${database}`, href: sqlHref }] : []),
      ];
    });
  }

  private get found(): Destination[] {
    const typed = this.typed.toLowerCase().trim();
    const closeness = ({ name }: Destination): number =>
      Number(name.toLowerCase() === typed) + Number(name.toLowerCase().startsWith(typed));
    const holdsEveryWord = ({ name, href }: Destination): boolean =>
      typed.split(/\s+/).every((word) => `${name} ${href}`.toLowerCase().includes(word));
    return this.destinations
      .filter(holdsEveryWord)
      .sort((a, b) => closeness(b) - closeness(a))
      .slice(0, MOST_SHOWN);
  }

  private go(destination: Destination | undefined): void {
    if (!destination) return;
    this.querySelector("dialog")!.close();
    navigate(destination.href);
  }

  private async onKey(event: KeyboardEvent): Promise<void> {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step && event.key !== "Enter") return;
    event.preventDefault();
    await this.loaded;
    if (!step) return this.go(this.found[this.active]);
    this.active = Math.max(0, Math.min(this.active + step, this.found.length - 1));
    this.querySelector(`#jump-${this.active}`)?.scrollIntoView({ block: "nearest" });
  }

  override render(): TemplateResult {
    const matches = this.found;
    const onInput = ({ target }: Event): void =>
      void ([this.typed, this.active] = [(target as HTMLInputElement).value, 0]);
    const option = (destination: Destination, i: number): TemplateResult =>
      html`<li
        id="jump-${i}"
        role="option"
        aria-selected=${i === this.active}
        @click=${() => this.go(destination)}
      >
        ${destination.name} <span class="soft">${destination.note}</span>
      </li>`;
    return html`<dialog aria-label="Jump to a table" @click=${closeOnBackdrop}>
      <div class="dialog-body stack">
        <input
          role="combobox"
          aria-label="Table name"
          placeholder="Jump to a table, view or query"
          aria-controls="jump-options"
          aria-expanded=${matches.length > 0}
          aria-activedescendant=${matches.length > 0 ? `jump-${this.active}` : nothing}
          @input=${onInput}
          @keydown=${this.onKey}
        />
        <ul
          id="jump-options"
          class="plain-list"
          role="listbox"
          aria-label="Matches"
          tabindex="0"
          ?hidden=${matches.length === 0}
        >
          ${matches.map(option)}
        </ul>
        ${matches.length === 0 && this.typed ? html`<p class="soft">Nothing has that name.</p>` : nothing}
      </div>
    </dialog>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-jump-dialog": JumpDialog;
  }
}
