import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { formatBytes } from "../../sources/notices";
import { FetchedStore } from "../../storage/fetched";
import { SITE_BASE } from "../site-address";
import { LightElement } from "../widgets/element";

/** The pages and columns that this browser keeps of databases that it has not downloaded. */
@customElement("loupe-fetched-files")
export class FetchedFiles extends LightElement {
  /** Bytes, by source. */
  @state() private sizes = new Map<string, number>();
  private readonly store = new FetchedStore(SITE_BASE.pathname);

  override connectedCallback(): void {
    super.connectedCallback();
    void this.reload();
  }

  private async reload(): Promise<void> {
    const sizes = new Map<string, number>();
    for (const { source, blob } of await this.store.list())
      sizes.set(source, (sizes.get(source) ?? 0) + blob.size);
    this.sizes = sizes;
  }

  override render(): unknown {
    if (this.sizes.size === 0) return nothing;
    const items = [...this.sizes].map(([source, bytes]) => {
      const origin = source.slice(source.indexOf(":") + 1);
      const name = origin.split("?")[0]!.split("/").at(-1);
      return html`<li class="stored-file">
        <div>
          <strong>${name}</strong>
          <p class="soft">${formatBytes(bytes)} · ${source.startsWith("url:") ? origin : "From this site"}</p>
        </div>
        <button @click=${() => this.store.remove(source).then(() => this.reload())}>
          Remove<span class="visually-hidden">what was fetched of ${name}</span>
        </button>
      </li>`;
    });
    return html`<h2>Fetched in part</h2>
      <ul class="listings plain-list">
        ${items}
      </ul>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-fetched-files": FetchedFiles;
  }
}
