import { html, nothing, type TemplateResult } from "lit";
import { customElement, state } from "lit/decorators.js";
import { Href, tablePath } from "../../core/addresses/href";
import { endWords, type End } from "../../core/links/spelling";
import { currentHref, onNavigation } from "../navigation";
import { session } from "../session/session";
import { afterPaint, LatestWork, SessionElement } from "../widgets/element";
import { noticeAround } from "../widgets/notice";
import { refusalText, removeLink, suggestionLine, unmatchedLink } from "./link-actions";
import { currentLinks, suggestedLinks, unmatchedCount } from "./link-facts";
import "./links.css";

/** The others are on the database's page. */
const SUGGESTIONS_IN_VIEW = 2;

interface Line {
  id: string;
  level: "error" | "warning" | "info";
  body: TemplateResult;
}

const dismissed = new Set<string>();

onNavigation(() => document.querySelector("loupe-link-notices")?.requestUpdate());

/** Above any page: the links that were refused. Above a table: its rows that find no match, and links to suggest. */
@customElement("loupe-link-notices")
export class LinkNotices extends SessionElement {
  @state() private lines: Line[] = [];
  private readonly work = new LatestWork(this);
  private shownFor: unknown[] = [];

  override willUpdate(): void {
    const { path, pairs } = Href.parse(currentHref());
    const inputs = [session.dispatcher?.runner.spec, path, pairs.length === 0];
    if (!inputs[0] || inputs.every((input, i) => input === this.shownFor[i])) return;
    this.lines = path === this.shownFor[1] ? this.lines.filter(({ level }) => level !== "info") : [];
    this.shownFor = inputs;
    void this.load(path, pairs.length === 0);
  }

  private async load(path: string, isBare: boolean): Promise<void> {
    const signal = this.work.begin();
    const lines: Line[] = [];
    const show = (): void => void (signal.aborted || (this.lines = [...lines]));
    // A database's page has all of this in a section of its own.
    if (/^\/[^/]+$/.test(path)) return show();
    await afterPaint();
    const isHere = ({ database, table }: Required<End>): boolean => tablePath(database, table) === path;
    const links = await currentLinks();
    for (const { text, refusal, isConfigured } of links) {
      const remove = isConfigured
        ? nothing
        : html`<button @click=${() => removeLink(text)}>Remove the link</button>`;
      if (!refusal) continue;
      const body = html`<div class="cluster link-line">${refusalText(refusal)}${remove}</div>`;
      lines.push({ id: refusal.message, level: "error", body });
    }
    // The config's links are their publisher's to check, and a count may fetch a whole column.
    for (const { text, ends, unmatchedHref, isConfigured } of links) {
      if (!unmatchedHref || isConfigured || !isHere(ends!.from)) continue;
      const { value: count } = await unmatchedCount(unmatchedHref);
      if (!count) continue;
      const body = html`<p>
        ${endWords(ends!.from)} is linked to ${endWords(ends!.to)}, where
        ${unmatchedLink(count, unmatchedHref)}.
      </p>`;
      lines.push({ id: `${text} ${count}`, level: "warning", body });
    }
    show();
    if (!isBare || signal.aborted || session.opened.reports.length === 0) return;
    const suggestions = (await suggestedLinks()).filter(
      ({ from, to }) => path === "/" || isHere(from) || isHere(to),
    );
    for (const suggestion of suggestions.slice(0, SUGGESTIONS_IN_VIEW))
      lines.push({ id: suggestion.text, level: "info", body: suggestionLine(suggestion) });
    show();
  }

  override render(): unknown {
    return this.lines
      .filter(({ id }) => !dismissed.has(id))
      .map(({ id, level, body }) =>
        noticeAround(level, body, () => (dismissed.add(id), this.requestUpdate())),
      );
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-link-notices": LinkNotices;
  }
}
