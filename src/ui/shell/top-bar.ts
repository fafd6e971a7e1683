import { html, nothing, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { databasePath, Href, tablePath } from "../../core/addresses/href";
import { parseRoute } from "../../core/addresses/routes";
import { formatBytes } from "../../sources/notices";
import { identity } from "../session/identity";
import { filePicker } from "../opening/file-picker";
import { SITE_BASE } from "../site-address";
import { icon } from "../widgets/icons";
import { menuButton, menuLink } from "../widgets/popover";
import { SessionElement } from "../widgets/element";
import { link } from "../navigation";
import { actionItems } from "../plugins/slots";
import { session } from "../session/session";
import { actorName } from "../widgets/text";
import "./jump-button";
import "./top-bar.css";

const ABOUT_PAGES = ["databases", "schema", "settings", "config", "plugins", "versions"];

/** Where the visitor is, and the ways to somewhere else. */
@customElement("loupe-top-bar")
export class TopBar extends SessionElement {
  /** The address of the page that is showing. */
  @property({ attribute: false }) href = "/";
  /** Whether the page is a template's or a plugin's, whose path may name no database. */
  @property({ attribute: false }) isCustom = false;
  /** The start page has its own way to open a file. */
  @property({ attribute: false }) isStart = true;

  override render(): TemplateResult {
    const { dispatcher, manifest } = session.running ?? {};
    const isSignedIn = Boolean(dispatcher?.actor ?? identity.value.bearers);
    const menu = html`${actionItems(this.href, "menuLinks", {})}
      ${isSignedIn ? menuLink("Log out", "/-/logout") : nothing} ${menuLink("Reports", "/-/reports")}
      ${menuLink("Publish", "/-/publish")} ${menuLink("Stored files", "/-/storage")}
      <a class="menu-item" href=${SITE_BASE.href}>Start afresh</a>
      <hr />
      ${menuLink("Help with searching", "/-/help/searching")}
      ${menuLink("Help with filtering", "/-/help/filtering")}
      ${menuLink("Keyboard shortcuts", "/-/help/keyboard")}
      <hr />
      ${ABOUT_PAGES.map((name) => menuLink(name[0]!.toUpperCase() + name.slice(1), `/-/${name}`))}`;
    return html`<header class="top-bar">
      <nav aria-label="Breadcrumbs" class="crumbs">
        <a class="home" href=${link("/")}
          ><img src="${SITE_BASE.href}icon.svg" alt="" width="20" height="20" /><span
            >${dispatcher?.config.title ?? "Loupe"}</span
          ></a
        >
        ${this.isStart ? nothing : this.crumbs().map(([name, href]) => html`<a href=${link(href)}>${name}</a>`)}
      </nav>
      ${this.remoteStatus()} ${session.hasDatabases ? html`<loupe-jump-button></loupe-jump-button>` : nothing}
      ${this.isStart ? nothing : filePicker(html`${icon("open")}<span class="wide-only">Open</span>`, "plain")}
      ${dispatcher?.actor ? html`<a class="button plain actor" href=${link("/-/actor")}>${actorName(dispatcher.actor)}</a>` : manifest?.lock ? html`<a class="button" href=${link(new Href("/-/login", [["next", this.href.startsWith("/-/login") ? "/" : this.href]]))}>Sign in</a>` : nothing}
      ${menuButton("Menu", icon("menu"), menu)}
    </header>`;
  }

  private crumbs(): [name: string, href: string][] {
    const { database, table } = parseRoute(Href.parse(this.href)) ?? {};
    if (
      database === undefined ||
      (this.isCustom && !session.opened.databases.some(({ source }) => source.name === database))
    )
      return [];
    const first: [string, string] = [database, databasePath(database)];
    return table === undefined ? [first] : [first, [table, tablePath(database, table)]];
  }

  private remoteStatus(): unknown {
    const remotes = session.opened.databases.flatMap(({ source, downloadAll }) =>
      "remote" in source ? [{ ...source, downloadAll: downloadAll! }] : [],
    );
    const current =
      remotes.find(({ name }) => name === parseRoute(Href.parse(this.href))?.database) ?? remotes[0];
    if (!current) return nothing;
    const total = remotes.reduce((sum, { remote }) => sum + remote.size, 0);
    return html`<div class="remote-status">
      <span class="soft">${formatBytes(session.fetchedBytes)} fetched of ${formatBytes(total)}</span>
      <button
        title="Download ${current.name} and keep it in this browser"
        @click=${async () => (await import("../opening/file-actions")).downloadAndKeep(current.name, current.downloadAll, true)}
      >
        Download all
      </button>
    </div>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-top-bar": TopBar;
  }
}
