import { html, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { LightElement } from "../widgets/element";

/** A preview of a BLOB that is a raster image. */
@customElement("loupe-blob-image")
export class BlobImage extends LightElement {
  @property({ attribute: false }) bytes: Uint8Array = new Uint8Array();
  /** Its media type. */
  @property({ attribute: false }) type = "";
  private url = "";

  override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("bytes")) return;
    URL.revokeObjectURL(this.url);
    this.url = URL.createObjectURL(new Blob([this.bytes as Uint8Array<ArrayBuffer>], { type: this.type }));
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    URL.revokeObjectURL(this.url);
  }

  override render(): TemplateResult {
    return html`<img src=${this.url} alt="Preview of the image in this cell" />`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-blob-image": BlobImage;
  }
}
