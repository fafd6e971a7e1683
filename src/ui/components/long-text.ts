import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { indentJson } from "../../core/formats/json-text";
import { LightElement } from "./element";
import { formatCount } from "./text";
import { marked } from "./highlight";

const CONTEXT_BEFORE_MATCH = 40;

/** Text that is cut short until the visitor asks for the rest. */
@customElement("loupe-long-text")
export class LongText extends LightElement {
  @property({ attribute: false }) text = "";
  /** How many characters show at first. */
  @property({ attribute: false }) limit = 0;
  /** Whether the text is JSON, which is indented once it is expanded. */
  @property({ attribute: false }) isJson = false;
  /** The length of the whole value, when `text` is only its start. */
  @property({ attribute: false }) fullLength: number | undefined;
  /** What to mark in it. */
  @property({ attribute: false }) pattern: RegExp | undefined;
  /** The text that was expanded, so that another row's is not. */
  @state() private expandedText: string | undefined;

  override render(): TemplateResult {
    const isExpanded = this.expandedText === this.text;
    const toggle = (): void => void (this.expandedText = isExpanded ? undefined : this.text);
    const label = isExpanded ? "less" : this.text.length > this.limit ? "more" : "indent";
    return html`${isExpanded ? this.whole() : html`<span class="text">${marked(this.excerpt(), this.pattern)}</span>`}
      <button class="as-link" aria-expanded=${isExpanded} @click=${toggle}>${label}</button>`;
  }

  private whole(): TemplateResult {
    if (this.isJson) return html`<pre>${marked(indentJson(this.text), this.pattern)}</pre>`;
    const rest =
      this.fullLength &&
      html`<span class="soft"
        >… and ${formatCount(this.fullLength - this.text.length)} more characters</span
      >`;
    return html`<span class="text">${marked(this.text, this.pattern)}</span>${rest || nothing}`;
  }

  /** Starts near the first match, if the start of the text would not show it. */
  private excerpt(): string {
    const match = this.pattern ? this.text.search(this.pattern) : 0;
    const start = match > this.limit - CONTEXT_BEFORE_MATCH ? Math.max(0, match - CONTEXT_BEFORE_MATCH) : 0;
    const end = start + this.limit;
    return `${start > 0 ? "…" : ""}${this.text.slice(start, end)}${end < this.text.length ? "…" : ""}`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-long-text": LongText;
  }
}
