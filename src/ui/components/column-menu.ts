import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { Outcome } from "../../core/errors";
import type { Profile } from "../../core/facets/profile";
import type { ColumnActions, GridColumn } from "../../core/pages/cells";
import type { TablePage } from "../../core/pages/table-page";
import { LatestWork, LightElement } from "./element";
import { actionItems } from "../plugins/slots";
import { session } from "../session/session";
import { profileView } from "./column-profile";
import type { ColumnMenuRequest } from "./data-grid";
import { menuLink, moveInMenu, showUnder } from "./popover";
import { shortfall } from "./shortfall";
import { timeMenu } from "./time-menu";

const ACTION_LABELS: Record<keyof ColumnActions, string> = {
  ascending: "Sort ascending",
  descending: "Sort descending",
  thenAscending: "Then sort ascending",
  thenDescending: "Then sort descending",
  facet: "Facet by this",
  notBlank: "Show rows that are not blank",
  hide: "Hide this column",
};

const WIDTH_STEP = 1.25;

/** What can be done with a column, and a profile of what it holds. One serves a whole table. */
@customElement("loupe-column-menu")
export class ColumnMenu extends LightElement {
  /** The table's page, whose filters the profile respects. */
  @property({ attribute: false }) page!: TablePage;
  @state() private column: GridColumn | undefined;
  @state() private profile: Outcome<Profile> | undefined;
  private resize: ColumnMenuRequest["resize"] | undefined;
  private readonly work = new LatestWork(this);

  async show({ column, anchor, resize }: ColumnMenuRequest): Promise<void> {
    [this.column, this.resize] = [column, resize];
    this.profile = undefined;
    await this.updateComplete;
    showUnder(this.querySelector("[popover]")!, anchor);
    const signal = this.work.begin();
    // Not on the side worker: a profile is slow, and stopping it must not cost the facets' cache.
    const profile = await (
      await session.whenOpen()
    ).ask("api", "profile", this.page.href, { signal }, column.name);
    if (!signal.aborted) this.profile = profile;
  }

  override render(): TemplateResult {
    const { name = "", type, description, actions = {} } = this.column ?? {};
    const items = Object.entries(ACTION_LABELS).map(([action, label]) => {
      const href = actions[action as keyof ColumnActions];
      return href ? menuLink(label, href) : nothing;
    });
    const onToggle = ({ newState }: ToggleEvent): void => void (newState === "closed" && this.work.cancel());
    return html`<div
      class="menu"
      popover
      role="dialog"
      aria-label="About ${name}"
      @keydown=${moveInMenu}
      @beforetoggle=${onToggle}
    >
      <p class="menu-note"><strong>${name}</strong> <span class="soft">${type}</span></p>
      ${description ? html`<p class="menu-note soft">${description}</p>` : nothing} ${items}
      ${this.column ? timeMenu(this.page, this.column) : nothing}
      <div class="menu-note cluster">
        <button @click=${() => this.resize?.(1 / WIDTH_STEP)}>Narrower</button>
        <button @click=${() => this.resize?.(WIDTH_STEP)}>Wider</button>
      </div>
      ${this.column && !this.page.query ? actionItems(this.column, "columnActions", { database: this.page.database, table: this.page.table, column: name }) : nothing}
      <hr />
      <div class="menu-note">${this.profileOrWhyNot()}</div>
    </div>`;
  }

  private profileOrWhyNot(): TemplateResult {
    if (!this.profile) return html`<p class="soft" role="status">Profiling…</p>`;
    return this.profile.value ? profileView(this.profile.value) : shortfall(this.profile.problem);
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-column-menu": ColumnMenu;
  }
}
