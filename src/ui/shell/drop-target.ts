import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { LightElement } from "../widgets/element";
import "./drop-target.css";

const holdsFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;

const open = (files: File[]): void =>
  void import("../opening/file-actions").then(({ openFiles }) => openFiles(files));

/** A spreadsheet copies its cells as lines with tabs between them, and as an HTML table. */
function onPaste({ target, clipboardData, defaultPrevented }: ClipboardEvent): void {
  const isTyping = target instanceof Element && target.closest("input, textarea, [contenteditable], dialog");
  if (isTyping || defaultPrevented || !clipboardData) return;
  const text = clipboardData.getData("text/plain");
  const isCells = text.includes("\t") || /<table/i.test(clipboardData.getData("text/html"));
  if (isCells && text.trim().includes("\n")) open([new File([text], "pasted.tsv")]);
}

/** Opens files and folders that are dropped anywhere in the window, and cells that are pasted. */
@customElement("loupe-drop-target")
export class DropTarget extends LightElement {
  /** A drag enters a child before it leaves the parent, so the two are counted. */
  @state() private depth = 0;

  override connectedCallback(): void {
    super.connectedCallback();
    addEventListener("dragenter", (event) => holdsFiles(event) && this.depth++);
    addEventListener("dragleave", () => (this.depth = Math.max(0, this.depth - 1)));
    addEventListener("dragover", (event) => holdsFiles(event) && event.preventDefault());
    // Captured, so that the SQL editor does not paste a dropped database into the query.
    addEventListener("drop", (event) => this.onDrop(event), { capture: true });
    addEventListener("paste", onPaste);
  }

  private onDrop(event: DragEvent): void {
    this.depth = 0;
    if (!holdsFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    const files = [...event.dataTransfer!.files];
    // These can be had only while the event lasts.
    const entries = [...event.dataTransfer!.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
    if (entries.some(({ isDirectory }) => isDirectory))
      void import("../opening/folders").then(({ openFolders }) => openFolders(entries));
    else open(files);
  }

  override render(): unknown {
    return this.depth > 0 ? html`<div class="drop-veil">Drop to open. Nothing is uploaded.</div>` : nothing;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-drop-target": DropTarget;
  }
}
