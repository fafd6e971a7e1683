import { html, nothing, type TemplateResult } from "lit";
import type { Notice } from "../../sources/notices";
import { icon } from "./icons";
import "./notice.css";

export function noticeBox(
  { level, text, details, action }: Notice,
  dismiss?: () => void,
  more?: unknown,
): TemplateResult {
  return html`<div class="notice ${level}" role=${level === "error" ? "alert" : "status"}>
    <div class="notice-text">
      <p>${text}</p>
      ${
        details?.length
          ? html`<ul tabindex="0">
              ${details.map((detail) => html`<li>${detail}</li>`)}
            </ul>`
          : nothing
      }
      ${more ?? nothing}
    </div>
    ${action ? html`<button @click=${() => (dismiss?.(), action.run())}>${action.label}</button>` : nothing}
    ${dismiss ? dismissButton(dismiss) : nothing}
  </div>`;
}

export function dismissButton(dismiss: () => void, label = "Dismiss"): TemplateResult {
  return html`<button type="button" class="plain dismiss" aria-label=${label} @click=${dismiss}>
    ${icon("close")}
  </button>`;
}

export function errorBox(text: string, action?: Notice["action"]): TemplateResult {
  return noticeBox({ level: "error", text, action });
}
