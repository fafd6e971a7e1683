import { html, nothing, type TemplateResult } from "lit";
import { formatCount } from "../../common/counts";
import { glyph } from "./glyphs";
import "./tally.css";

export interface TallyLine {
  label: string;
  count: number;
  /** The count at which its bar is full. */
  greatest: number;
  state: "chosen" | "left out" | undefined;
  href: string;
  leaveOutHref?: string;
}

/** A value and its count, as a link that chooses it, with one beside it that leaves it out. */
export function tallyLine({ label, count, greatest, state, href, leaveOutHref }: TallyLine): TemplateResult {
  const isOut = state === "left out";
  return html`<a
      class="tally ${isOut ? "left-out" : ""}"
      href=${href}
      style="background-size: ${Math.min(100, (100 * count) / (greatest || 1)).toFixed(1)}% 100%"
      aria-current=${state === "chosen" ? "true" : nothing}
    >
      <span class="tally-box">${state ? glyph(isOut ? "minus" : "tick") : nothing}</span>
      <span class="tally-label" dir="auto" title=${label}>${label}</span>
      ${isOut ? html`<span class="visually-hidden">(left out)</span>` : nothing}
      <span class="tally-count">${formatCount(count)}</span>
    </a>
    ${leaveOutHref ? html`<a class="leave-out" href=${isOut ? href : leaveOutHref} aria-label="${isOut ? "Bring back" : "Leave out"} ${label}" title=${isOut ? "Bring back" : "Leave out"}>${glyph("leaveOut")}</a>` : nothing}`;
}
