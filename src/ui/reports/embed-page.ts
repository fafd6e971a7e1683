import { html, nothing, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { Href } from "../../core/addresses/href";
import { attempt, type Outcome } from "../../core/errors";
import { viewAlone } from "../../core/reports/address";
import type { Dispatcher } from "../../dispatch/dispatcher";
import { session } from "../session/session";
import { soleTable } from "../../core/pages/sole-table";
import { wholeAddress } from "../sharing/addresses";
import { reportHeight } from "../sharing/frame-height";
import { LatestWork, SessionElement } from "../widgets/element";
import { errorBox } from "../widgets/notice";
import { titleOf, type Report } from "./kept-reports";
import { reportAt, type Drawn } from "./load-report";
import "./report-view";
import "./embed-page.css";

/** What `_embed=1` makes of any address. */
export async function loadEmbed(asked: Href, dispatcher: Dispatcher): Promise<Drawn> {
  const found = await attempt(() => reportAt(asked, dispatcher));
  if (found.value) await import("./report");
  const isBare = asked.path === "/" && !found.value;
  const table = isBare ? soleTable((await dispatcher.ask("page", "/")).value) : undefined;
  const href = table === undefined ? asked : Href.parse(table);
  return {
    title: found.value ? titleOf(found.value) : "",
    drawn: html`<loupe-embed .href=${href} .found=${found}></loupe-embed>`,
  };
}

/** One view or report for another site's frame, with nothing that writes or signs in. */
@customElement("loupe-embed")
export class EmbedPage extends SessionElement {
  @property({ attribute: false }) href = new Href("/");
  /** The report, if the address is of one. */
  @property({ attribute: false }) found!: Outcome<Report | undefined>;
  private readonly listening = new LatestWork(this);

  override connectedCallback(): void {
    super.connectedCallback();
    const signal = this.listening.begin();
    this.addEventListener("click", (event) => this.leaveFrame(event), { signal, capture: true });
    reportHeight(this, signal);
  }

  /** Only a report's own filters stay in the frame. Any other link would put the whole app there. */
  private leaveFrame({ target }: Event): void {
    const anchor = (target as Element).closest("a[href]");
    const address = anchor?.getAttribute("href");
    // A map's own buttons are links too.
    if (
      !anchor ||
      !address ||
      address === "#" ||
      anchor.closest(".leaflet-control, .leaflet-popup-close-button")
    )
      return;
    const href = address.startsWith("#/") ? Href.parse(address.slice(1)) : undefined;
    const isFilter = href?.path === this.href.path && href.get("_embed") === this.href.get("_embed");
    if (isFilter && this.found.value) return;
    if (href) anchor.setAttribute("href", wholeAddress(href));
    anchor.setAttribute("target", "_blank");
  }

  override render(): TemplateResult {
    const { href } = this;
    const site = session.running?.dispatcher.config.title;
    const errors = session.notices.filter(({ level }) => level === "error");
    return html`${errors.map(({ text }) => errorBox(text))} ${this.content()}
      <footer class="cluster">
        ${session.opened.databases.some(({ copy }) => copy) ? html`<span class="soft">With the changes made in this browser</span>` : nothing}
        <a class="push" href=${wholeAddress(href)} target="_blank"
          >Explore the data${site ? ` at ${site}` : ""}</a
        >
      </footer>`;
  }

  private content(): TemplateResult {
    const { href, found } = this;
    if (found.problem) return errorBox(found.problem.message);
    if (found.value) return html`<loupe-report .report=${found.value} .href=${href}></loupe-report>`;
    const address = viewAlone(href).toString();
    return html`<loupe-report-view
      .view=${{ address, exploreHref: address, notes: [] }}
      .isAlone=${true}
    ></loupe-report-view>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-embed": EmbedPage;
  }
}
