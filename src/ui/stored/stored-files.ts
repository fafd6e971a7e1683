import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { messageOf } from "../../common/errors";
import { saveBlob } from "../../common/save-blob";
import { lastChange } from "../../sources/files/history";
import { formatBytes } from "../../sources/notices";
import type { StoredFile } from "../../storage/files";
import { refreshStored } from "../opening/file-actions";
import "../opening/persistence";
import { library } from "../session/services";
import { session } from "../session/session";
import { LightElement } from "../widgets/element";
import { editsIn, filesIn, listDatasets, searchFor, type Listed } from "../opening/datasets";
import { forgetPlaces, resumed } from "./places";
import "./stored-files.css";

const ORIGINS: Record<string, string> = { file: "From this device", site: "From this site" };

const originOf = (key: string): string =>
  key.startsWith("url:") ? key.slice("url:".length) : (ORIGINS[key.split(":")[0]!] ?? "");

/** Layers that several files lie on count once. */
function bytesIn(files: StoredFile[]): number {
  const pieces = files.flatMap(
    ({ key, revision, blob, layers }) => layers ?? { id: `${key} ${revision}`, blob },
  );
  return [...new Map(pieces.map(({ id, blob }) => [id, blob.size])).values()].reduce(
    (sum, size) => sum + size,
    0,
  );
}

/** What this browser holds for the site. */
@customElement("loupe-stored-files")
export class StoredFiles extends LightElement {
  /** Also lists the files that datasets were made from, and all that can be done to each. */
  @property({ type: Boolean }) full = false;
  @state() private files: StoredFile[] | "blocked" | undefined;
  /** A dropped file or an edit may exist nowhere else, so removing it is asked twice. */
  @state() private confirming: string | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    void this.reload();
  }

  private async reload(): Promise<void> {
    this.files = await library.store.list().catch(() => "blocked" as const);
  }

  override render(): unknown {
    const { files, full } = this;
    if (files === undefined) return nothing;
    if (files === "blocked")
      return html`<p class="soft">This browser does not let the site store files, so none will be kept.</p>`;
    const datasets = listDatasets(files);
    const isFile = (file: StoredFile): boolean => file.role !== "import" && file.role !== "copy";
    const rest = full
      ? files.filter((file) => isFile(file) && !datasets.some((one) => one.file === file))
      : [];
    if (datasets.length + rest.length === 0)
      return full ? html`<p class="soft">Nothing is stored.</p>` : nothing;
    const list = (entries: Listed[]): TemplateResult =>
      html`<ul class="listings plain-list">
        ${entries.map((entry) => this.item(entry, files, datasets))}
      </ul>`;
    return html`<h2>
        ${full ? "Datasets" : "Stored in this browser"}
        <span class="soft">${formatBytes(bytesIn(files))}</span>
      </h2>
      ${full ? html`<p class="soft"><loupe-eviction-warning></loupe-eviction-warning></p>` : nothing}
      ${list(datasets)}
      ${
        rest.length > 0
          ? html`<h2>Their files</h2>
              ${list(rest.map((file) => ({ file, sources: [file.key] })))}`
          : nothing
      }`;
  }

  private item(entry: Listed, files: StoredFile[], datasets: Listed[]): TemplateResult {
    const { file, copy, sources } = entry;
    const { key, blob, role } = file;
    const name = filesIn(file, files);
    const when = new Date((copy ?? file).storedAt).toLocaleString(undefined, {
      dateStyle: "medium",
      timeStyle: "short",
    });
    const last = lastChange(copy?.layers)?.label;
    const facts = copy
      ? [
          `Your changed copy, with ${editsIn(file)}${copy.isTabOnly ? ", in this tab only" : ""}`,
          last && `last you ${last}`,
        ]
      : new Set(sources.map(originOf));
    const isAbsent = file.unstoredSource === "absent";
    const about = [isAbsent ? "Drop this file again to carry on" : formatBytes(blob.size), when, ...facts];
    const hasRival = datasets.some(
      (other) => other !== entry && other.sources.some((one) => sources.includes(one)),
    );
    // A site may have stopped publishing the database.
    const byId = hasRival || sources.some((one) => one.startsWith("site:"));
    const href = resumed(searchFor(copy && byId ? copy : file, byId), sources);
    const refresh = (): Promise<void> => refreshStored(file).then(() => this.reload());
    const [verb, question] = copy ? ["Discard edits", "Discard for good?"] : ["Remove", "Remove for good?"];
    const download = html`<button aria-label="Download ${name}" @click=${() => saveBlob(blob, file.name)}>
      Download
    </button>`;
    return html`<li class="stored-file">
      <div>
        ${role === "metadata" ? html`<strong>${name}</strong>` : html`<a href=${href}>${name}</a>`}
        <p class="soft">${about.filter(Boolean).join(" · ")}</p>
      </div>
      <div class="cluster">
        ${this.full && key.startsWith("url:") ? html`<button aria-label="Refresh ${name}" @click=${refresh}>Refresh</button>` : nothing}
        ${this.full && !isAbsent ? download : nothing}
        <button @click=${() => this.removeEntry(entry, datasets)}>
          ${this.confirming === key ? question : verb}<span class="visually-hidden">${name}</span>
        </button>
      </div>
    </li>`;
  }

  private async removeEntry(entry: Listed, datasets: Listed[]): Promise<void> {
    const { file, copy, sources } = entry;
    const isOnlyHere = copy !== undefined || sources.some((key) => key.startsWith("file:"));
    if (isOnlyHere && this.confirming !== file.key) return void (this.confirming = file.key);
    const isShared = (key: string): boolean =>
      file.role === "import" && datasets.some((other) => other !== entry && other.sources.includes(key));
    try {
      if (copy) await (await import("../writing/copies")).discardCopy(copy.key);
      else
        for (const key of [...new Set([file.key, ...sources])].filter((one) => !isShared(one))) {
          await library.remove(key);
          forgetPlaces(key);
        }
    } catch (error) {
      session.notify({
        level: "error",
        text: `${file.name} was not removed: ${messageOf(error)}`,
        isPassing: true,
      });
    }
    this.confirming = undefined;
    await this.reload();
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-stored-files": StoredFiles;
  }
}
