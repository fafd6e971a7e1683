import { html, nothing, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { saveBlob } from "../../common/save-blob";
import { lastChange } from "../../sources/files/history";
import { formatBytes } from "../../sources/notices";
import { shownOf, type DatasetNews, type OpenDatabase } from "../../sources/open-database";
import "../opening/persistence";
import { session } from "../session/session";
import { editsIn, filesIn, searchFor } from "../opening/datasets";
import { dialogButton } from "../widgets/dialog";
import { SessionElement } from "../widgets/element";
import { discardCopy, keepEdits, replaceEdits, undoLastChange } from "./copies";
import "./copy-banner.css";
import { keepSource } from "./keep-source";

const TAB_ONLY =
  "This browser will not store it, as in a private window, so it is lost when you close or reload this tab. Download it to keep it.";

/** Marks every page while a database is the visitor's changed copy. */
@customElement("loupe-copy-banner")
export class CopyBanner extends SessionElement {
  @property({ attribute: false }) database!: OpenDatabase;
  private isBusy = false;

  override render(): TemplateResult {
    const { source, copy, copyKey, news } = this.database;
    const shown = shownOf(this.database)!;
    const last = lastChange(shown.layers);
    const confirmation = html`<p>
        This removes every change that you have made to ${source.name}, for good. Its source is as it was.
      </p>
      <form method="dialog">
        <button class="primary" @click=${() => discardCopy(copyKey)}>Discard them</button>
      </form>`;
    const storing = keepSource(copy!, () => session.changed());
    return html`<div class="notice warning working-copy" role="status">
        <p class="notice-text">
          You are seeing your own changed copy of <strong>${source.name}</strong>, with ${editsIn(shown)}.
          ${news?.unnamed.length ? `It also holds ${news.unnamed.join(", ")}.` : nothing}
          ${copy!.isTabOnly ? TAB_ONLY : html`It is stored only in this browser. <loupe-eviction-warning></loupe-eviction-warning>`}
          <span aria-live="off">${storing}</span>
        </p>
        <div class="cluster">
          ${last ? html`<button title="You ${last.label}" @click=${() => this.once(undoLastChange)}>Undo</button>` : nothing}
          <button title=${formatBytes(shown.blob.size)} @click=${() => saveBlob(shown.blob, copy!.name)}>
            Download
          </button>
          ${dialogButton("Discard changes", "Discard changes?", confirmation)}
        </div>
      </div>
      ${news?.heldBack.length ? this.question(news) : nothing}
      ${news?.apart.map(
        (other) =>
          html`<div class="notice warning" role="status">
            <p class="notice-text">
              You also made ${editsIn(other)} to ${filesIn(other)}. They cannot be joined with these, so they
              are kept apart.
            </p>
            <a class="button" href=${searchFor(other, true)}>Open those</a>
          </div>`,
      )}`;
  }

  private question({ heldBack }: DatasetNews): TemplateResult {
    const names = [...new Set(heldBack.map(({ part }) => part.source.name))].join(", ");
    const cause = heldBack.some(({ hasChanged }) => hasChanged)
      ? `${names} has changed at its source. Reading it again`
      : `Reading ${names} that way`;
    return html`<div class="notice warning" role="alert">
      <p class="notice-text">${cause} would replace your edits to it, so you are still seeing them.</p>
      <div class="cluster">
        <button class="primary" @click=${() => keepEdits(this.database)}>Keep my edits</button>
        <button @click=${() => this.once(replaceEdits)}>Replace my edits</button>
      </div>
    </div>`;
  }

  /** A second click must not act on what the first has yet to show. */
  private async once(action: (database: OpenDatabase) => Promise<void>): Promise<void> {
    if (this.isBusy || session.isOpening) return;
    this.isBusy = true;
    await action(this.database).finally(() => (this.isBusy = false));
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-copy-banner": CopyBanner;
  }
}
