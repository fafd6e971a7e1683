import { html, type TemplateResult } from "lit";
import { openFiles } from "../session/file-actions";

function onPick({ target }: Event): void {
  const input = target as HTMLInputElement;
  void openFiles([...(input.files ?? [])]);
  input.value = "";
}

/** A real file input, dressed as a button. */
export function filePicker(face: unknown, className: string): TemplateResult {
  return html`<label class="button ${className}"
    >${face}<input class="visually-hidden" type="file" multiple @change=${onPick}
  /></label>`;
}
