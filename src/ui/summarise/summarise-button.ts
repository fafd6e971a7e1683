import { html, nothing, type TemplateResult } from "lit";
import { Href } from "../../core/addresses/href";
import { bareRows } from "../../core/grouping/asked";
import { link } from "../navigation";

/** Turns the rows into a summary, and back. It is all of Summarise that a plain table page loads. */
export function summariseButton(href: string, isOn: boolean): TemplateResult {
  const rows = bareRows(Href.parse(href));
  return html`<a
    class="button summarise"
    href=${link(isOn ? rows : rows.add("_agg", "count"))}
    aria-current=${isOn ? "true" : nothing}
    >Summarise</a
  >`;
}
