import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { saveBlob } from "../../common/save-blob";
import { formatBytes } from "../../sources/notices";
import type { StoredFile } from "../../storage/files";
import { LightElement } from "../widgets/element";
import { refreshStored, searchFor } from "../opening/file-actions";
import { library } from "../session/services";
import "../opening/persistence";
import "./stored-files.css";

const ORIGINS: Record<string, string> = {
  file: "From this device",
  import: "Made by importing",
  site: "From this site",
  copy: "Your changed copy",
};

/** What this browser holds for the site. */
@customElement("loupe-stored-files")
export class StoredFiles extends LightElement {
  /** Lists every file, with all that can be done to it. Otherwise lists only those that can be opened. */
  @property({ type: Boolean }) full = false;
  @state() private files: StoredFile[] | "blocked" | undefined;
  /** A dropped file may be the only copy, so removing it is asked twice. */
  @state() private confirming: string | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    void this.reload();
  }

  private async reload(): Promise<void> {
    this.files = await library.store.list().catch(() => "blocked" as const);
  }

  override render(): unknown {
    if (this.files === undefined) return nothing;
    if (this.files === "blocked")
      return html`<p class="soft">This browser does not let the site store files, so none will be kept.</p>`;
    const files = this.files.filter(({ role }) => this.full || (role !== "metadata" && role !== "import"));
    if (files.length === 0) return this.full ? html`<p class="soft">Nothing is stored.</p>` : nothing;
    const total = this.files.reduce((sum, { blob }) => sum + blob.size, 0);
    return html`<h2>
        ${this.full ? "Files" : "Stored in this browser"} <span class="soft">${formatBytes(total)}</span>
      </h2>
      ${this.full ? html`<p class="soft"><loupe-eviction-warning></loupe-eviction-warning></p>` : nothing}
      <ul class="listings plain-list">
        ${files.map((file) => this.item(file))}
      </ul>`;
  }

  private item(file: StoredFile): TemplateResult {
    const { key, name, blob, role, storedAt } = file;
    const url = key.startsWith("url:") ? key.slice("url:".length) : undefined;
    const origin = (url ?? ORIGINS[key.split(":")[0]!]!) + (file.isTabOnly ? ", in this tab only" : "");
    const when = new Date(storedAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const refresh = (): Promise<void> => refreshStored(file).then(() => this.reload());
    const isConfirmed = !/^(file|copy):/.test(key) || this.confirming === key;
    const remove = async (): Promise<void> => {
      if (!isConfirmed) return void (this.confirming = key);
      await (role === "copy" ? (await import("../writing/copies")).discardCopy(key) : library.remove(key));
      await this.reload();
    };
    return html`<li class="stored-file">
      <div>
        ${role === "metadata" ? html`<strong>${name}</strong>` : html`<a href=${searchFor(file) || "./"}>${name}</a>`}
        <p class="soft" title=${origin}>${formatBytes(blob.size)} · ${when} · ${origin}</p>
      </div>
      <div class="cluster">
        ${this.full && url ? html`<button aria-label="Refresh ${name}" @click=${refresh}>Refresh</button>` : nothing}
        ${this.full ? html`<button aria-label="Download ${name}" @click=${() => saveBlob(blob, name)}>Download</button>` : nothing}
        <button @click=${remove}>
          ${this.confirming === key ? "Remove for good?" : "Remove"}<span class="visually-hidden"
            >${name}</span
          >
        </button>
      </div>
    </li>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-stored-files": StoredFiles;
  }
}
