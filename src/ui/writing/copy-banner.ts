import { html, type TemplateResult } from "lit";
import { saveBlob } from "../../common/save-blob";
import { formatBytes } from "../../sources/notices";
import type { OpenDatabase } from "../../sources/open-database";
import { dialogButton } from "../widgets/dialog";
import { discardCopy } from "./copies";
import "../opening/persistence";

const TAB_ONLY =
  "This browser will not store it, as in a private window, so it is lost when you close or reload this tab. Download it to keep it.";

/** Marks every page while a database is the visitor's changed copy. */
export function copyBanner({ source, copy, copyKey }: OpenDatabase): TemplateResult {
  const confirmation = html`<p>
      This removes every change that you have made to ${source.name}, for good. Its source is as it was.
    </p>
    <form method="dialog">
      <button class="primary" @click=${() => discardCopy(copyKey)}>Discard them</button>
    </form>`;
  return html`<div class="notice warning working-copy" role="status">
    <p class="notice-text">
      You are seeing your own changed copy of <strong>${source.name}</strong>.
      ${copy!.isTabOnly ? TAB_ONLY : html`It is stored only in this browser. <loupe-eviction-warning></loupe-eviction-warning>`}
    </p>
    <button title=${formatBytes(copy!.blob.size)} @click=${() => saveBlob(copy!.blob, copy!.name)}>
      Download
    </button>
    ${dialogButton("Discard changes", "Discard changes?", confirmation)}
  </div>`;
}
