import { html, nothing, type TemplateResult } from "lit";
import type { Notice } from "../../sources/notices";
import { icon } from "./icons";
import "./notice.css";

export function noticeBox(
  { level, text, details, action }: Notice,
  dismiss?: () => void,
  more?: unknown,
): TemplateResult {
  const list = details?.length
    ? html`<ul tabindex="0">
        ${details.map((detail) => html`<li>${detail}</li>`)}
      </ul>`
    : nothing;
  const body = html`<p>${text}</p>
    ${list} ${more ?? nothing}`;
  const button = action && html`<button @click=${() => (dismiss?.(), action.run())}>${action.label}</button>`;
  return noticeAround(level, body, dismiss, button);
}

export function dismissButton(dismiss: () => void, label = "Dismiss"): TemplateResult {
  return html`<button type="button" class="plain dismiss" aria-label=${label} @click=${dismiss}>
    ${icon("close")}
  </button>`;
}

export function errorBox(text: string, action?: Notice["action"]): TemplateResult {
  return noticeBox({ level: "error", text, action });
}

/** A notice's frame, around any content. */
export function noticeAround(
  level: Notice["level"],
  body: unknown,
  dismiss?: () => void,
  button: unknown = nothing,
): TemplateResult {
  return html`<div class="notice ${level}" role=${level === "error" ? "alert" : "status"}>
    <div class="notice-text">${body}</div>
    ${button} ${dismiss ? dismissButton(dismiss) : nothing}
  </div>`;
}
