import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { LightElement } from "../widgets/element";
import "./drop-target.css";

const holdsFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;

/** Opens files that are dropped anywhere in the window. */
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
  }

  private onDrop(event: DragEvent): void {
    this.depth = 0;
    if (!holdsFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    const files = [...event.dataTransfer!.files];
    void import("../opening/file-actions").then(({ openFiles }) => openFiles(files));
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
