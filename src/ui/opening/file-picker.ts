import { html, type TemplateResult } from "lit";

function onPick({ target }: Event): void {
  const input = target as HTMLInputElement;
  const files = [...(input.files ?? [])];
  void import("./file-actions").then(({ openFiles }) => openFiles(files));
  input.value = "";
}

/** A real file input, dressed as a button. */
export function filePicker(face: unknown, className: string): TemplateResult {
  return html`<label class="button ${className}"
    >${face}<input class="visually-hidden" type="file" multiple @change=${onPick}
  /></label>`;
}
