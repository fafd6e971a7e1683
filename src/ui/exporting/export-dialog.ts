import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { dialogButton } from "../widgets/dialog";
import { LightElement } from "../widgets/element";
import { icon } from "../widgets/icons";

/** The Export button. Its form loads when it is pressed, and stops its work when it is closed. */
@customElement("loupe-export-dialog")
export class ExportDialog extends LightElement {
  /** The address of the table or query. */
  @property({ attribute: false }) href = "";
  /** Whether there are foreign keys to label. */
  @property({ attribute: false }) hasLabels = false;
  /** How many rows there are, if that is known. */
  @property({ attribute: false }) total: number | undefined;
  @state() private isOpen = false;

  constructor() {
    super();
    this.addEventListener("click", () => {
      this.isOpen = this.querySelector("dialog")!.open;
      void import("./export-form");
    });
  }

  override render(): TemplateResult {
    const form = html`<loupe-export-form
      class="stack"
      .href=${this.href}
      .hasLabels=${this.hasLabels}
      .total=${this.total}
    ></loupe-export-form>`;
    return dialogButton(
      html`${icon("download")}Export`,
      "Export",
      this.isOpen ? form : nothing,
      () => (this.isOpen = false),
    );
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-export-dialog": ExportDialog;
  }
}
