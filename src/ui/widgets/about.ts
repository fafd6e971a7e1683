import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { until } from "lit/directives/until.js";
import { CREDIT_NAMES, type About, type Credit } from "../../core/config/lookup";
import { session } from "../session/session";
import { isSafeUrl } from "./text";
import "./about.css";

async function sanitized(markup: string): Promise<DocumentFragment> {
  const { dispatcher } = session.running!;
  const trusted = JSON.stringify(dispatcher.environment.trustedConfig).includes(
    `"description_html":${JSON.stringify(markup)}`,
  );
  return (await import("./safe-html")).sanitize(markup, {
    trusted,
    mayLoad: (url) => trusted || dispatcher.contacts.mayContact(url),
  });
}

export function description({
  description: text,
  descriptionHtml: markup,
}: About): TemplateResult | typeof nothing {
  if (!markup) return text ? html`<p class="metadata-description">${text}</p>` : nothing;
  return html`<div class="metadata-description prose">
    ${guard([markup], () => until(sanitized(markup), html`&nbsp;`))}
  </div>`;
}

export function credits(about: About): TemplateResult | typeof nothing {
  if (about.credits.length === 0) return nothing;
  const credit = ({ kind, text, url }: Credit): TemplateResult =>
    html`<span
      >${CREDIT_NAMES[kind]}:
      ${url && isSafeUrl(url) ? html`<a href=${url} rel="noreferrer">${text}</a>` : text}</span
    >`;
  return html`<p class="credits">${about.credits.map(credit)}</p>`;
}
