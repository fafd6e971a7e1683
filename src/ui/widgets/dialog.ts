import { html, type TemplateResult } from "lit";
import { icon } from "./icons";

export function closeOnBackdrop({ target, currentTarget }: Event): void {
  if (target === currentTarget) (target as HTMLDialogElement).close();
}

/** A button, and the modal dialog that it opens. */
export function dialogButton(
  face: unknown,
  title: string,
  body: unknown,
  onClose?: () => void,
): TemplateResult {
  const open = ({ currentTarget }: Event): void =>
    ((currentTarget as HTMLElement).nextElementSibling as HTMLDialogElement).showModal();
  return html`<button type="button" aria-haspopup="dialog" @click=${open}>${face}</button>
    ${dialogBox(title, body, onClose)}`;
}

export function dialogBox(title: string, body: unknown, onClose?: () => void): TemplateResult {
  return html`<dialog aria-label=${title} @click=${closeOnBackdrop} @close=${onClose}>
    <div class="dialog-body stack">
      <form method="dialog" class="cluster">
        <h2>${title}</h2>
        <button class="plain push dismiss" aria-label="Close">${icon("close")}</button>
      </form>
      ${body}
    </div>
  </dialog>`;
}
