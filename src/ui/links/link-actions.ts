import { html, nothing, type TemplateResult } from "lit";
import { formatCount, plural } from "../../common/counts";
import type { Refusal } from "../../core/links/link-book";
import { endWords } from "../../core/links/spelling";
import type { Suggestion } from "../../core/links/suggest";
import { currentHref, link, navigate, searchWith } from "../navigation";

/** A link is part of the address, so it survives a reload, is shared, and is undone by going back. */
export function addLink(text: string): void {
  navigate(currentHref(), { search: searchWith((params) => params.append("link", text)) });
}

export function removeLink(text: string): void {
  const search = searchWith((params) => {
    const kept = params.getAll("link").filter((one) => one.trim() !== text);
    params.delete("link");
    for (const one of kept) params.append("link", one);
  });
  navigate(currentHref(), { search });
}

export function suggestionLine({ text, from, to, tried, found }: Suggestion): TemplateResult {
  const amount = found === tried ? "all" : `${formatCount(found)} of the`;
  return html`<div class="cluster link-line">
    <p>
      <strong>${endWords(from)}</strong> seems to refer to <strong>${endWords(to)}</strong>, which has
      ${tried === 1 ? "its one value" : `${amount} ${plural(tried, "value")} that were tried`}.
    </p>
    <button aria-label="Link them: ${endWords(from)} to ${endWords(to)}" @click=${() => addLink(text)}>
      Link them
    </button>
  </div>`;
}

export function refusalText({ message, repeatsHref }: Refusal): TemplateResult {
  return html`<p>
    ${message} ${repeatsHref ? html`<a href=${link(repeatsHref)}>Show the repeats</a>` : nothing}
  </p>`;
}

export function unmatchedLink(count: number, href: string): TemplateResult {
  return html`<a href=${link(href)}>${plural(count, "row")} ${count === 1 ? "finds" : "find"} no match</a>`;
}
