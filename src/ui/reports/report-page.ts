import { html, nothing, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { databasePath, Href } from "../../core/addresses/href";
import { reportPath, REPORTS_PATH } from "../../core/reports/address";
import { link } from "../navigation";
import { session } from "../session/session";
import { afterPaint, LatestWork, LightElement } from "../widgets/element";
import { titleOf, type Report } from "./kept-reports";
import "./report";

/** A report as its reader gets it, with the ways to share, print and change it. */
@customElement("loupe-report-page")
export class ReportPage extends LightElement {
  @property({ attribute: false }) report!: Report;
  @property({ attribute: false }) href = new Href("/");
  private readonly listening = new LatestWork(this);

  override connectedCallback(): void {
    super.connectedCallback();
    const signal = this.listening.begin();
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== "p" || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
      event.preventDefault();
      void this.print();
    };
    addEventListener("keydown", onKey, { signal });
    // The browser's own Print cannot be made to wait, but its next try then has every view.
    const loadAll = (): void => void this.querySelector("loupe-report")?.loadAll();
    addEventListener("beforeprint", loadAll, { signal });
    matchMedia("print").addEventListener("change", loadAll, { signal });
    addEventListener("afterprint", () => this.classList.remove("is-printing"), { signal });
  }

  /** Charts and maps are drawn for the paper's width first, since no script runs once printing has begun. */
  private async print(): Promise<void> {
    await this.querySelector("loupe-report")!.loadAll();
    this.classList.add("is-printing");
    await afterPaint();
    await afterPaint();
    print();
  }

  private async share(): Promise<void> {
    const { report, href } = this;
    const { openShareDialog } = await import("../sharing/share-dialog");
    openShareDialog({
      href,
      title: titleOf(report),
      isKeptHere: report.saved !== undefined,
      height: this.offsetHeight,
    });
  }

  override render(): TemplateResult {
    const { report, href } = this;
    const editHref = new Href(reportPath(report.name), href.pairs).set("_edit", "1");
    const actions = html`<div class="report-actions cluster">
      <button aria-haspopup="dialog" @click=${() => this.share()}>Share</button>
      <button @click=${() => this.print()}>Print</button>
      <a class="button" href=${link(editHref)}>Edit</a>
      ${report.saved ? html`<span class="soft">Kept in this browser</span>` : nothing}
    </div>`;
    const databases = session.opened.databases.map(({ source }) => source.name);
    return html`<loupe-report .report=${report} .href=${href} .actions=${actions}></loupe-report>
      <nav class="report-foot cluster" aria-label="More on this site">
        ${databases.map((name) => html`<a href=${link(databasePath(name))}>Browse ${name === "data" ? "the data" : name}</a>`)}
        <a href=${link(REPORTS_PATH)}>All reports</a>
      </nav>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-report-page": ReportPage;
  }
}
