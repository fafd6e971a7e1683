import { CREDIT_NAMES, type About } from "../../core/config/lookup";
import { stripTags } from "../../templates/jinja/strip-tags";
import { cleanMarkup } from "./clean-markup";
import type { Links } from "./links";
import { markup, type Markup } from "./markup";

/** About as much as a search engine or a link preview shows. */
const LONGEST_SUMMARY = 300;

export function summary(text: string): string {
  const line = text.replace(/\s+/g, " ").trim();
  return line.length > LONGEST_SUMMARY ? `${[...line].slice(0, LONGEST_SUMMARY - 1).join("")}…` : line;
}

/** The description as plain text, which is empty if there is none. */
export function plainDescription({ description, descriptionHtml }: About): string {
  return description ?? stripTags(descriptionHtml ?? "");
}

export function descriptionMarkup({ description, descriptionHtml }: About, links: Links): Markup {
  if (!descriptionHtml)
    return markup`${description && markup`<p class="metadata-description">${description}</p>`}`;
  const own = cleanMarkup(descriptionHtml, { links, mayLoad: () => true, isOwnCss: () => true });
  return markup`<div class="metadata-description prose">${own}</div>`;
}

export const isWebAddress = (url: string | undefined): url is string => /^https?:\/\//i.test(url ?? "");

export function creditsMarkup({ credits }: About): Markup {
  const spans = credits.map(
    ({ kind, text, url }) =>
      markup`<span>${CREDIT_NAMES[kind]}: ${isWebAddress(url) ? markup`<a href="${url}" rel="noreferrer">${text}</a>` : text}</span>`,
  );
  return markup`${spans.length > 0 && markup`<p class="credits">${spans}</p>`}`;
}
