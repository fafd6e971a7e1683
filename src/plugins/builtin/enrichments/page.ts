// What the plugin's pages share.
import { html, nothing, render, type TemplateResult } from "lit";
import { isAbort, messageOf } from "../../../common/errors";
import { tableContent } from "../../../common/plain-table";
import type { CustomPage, Route } from "../../public";
import styles from "./enrichments.css?inline";
import { type Place } from "./table";

// Inline, because the worker's bundle lists the built-in plugins too, and would emit a style sheet a second time.
globalThis.document?.head.append(Object.assign(document.createElement("style"), { textContent: styles }));

export type Visit = Parameters<Route["handle"]>[0];
export type Page = (place: Place, visit: Visit) => Promise<CustomPage>;

/** A piece of page that draws itself again after each thing that the visitor asks of it. */
export class View {
  readonly element = Object.assign(document.createElement("div"), { className: "stack enrichments" });
  /** What is being done, while something is. */
  busy: string | undefined;
  private problem: string | undefined;

  constructor(private readonly template: () => unknown) {}

  draw(): HTMLElement {
    render(this.template(), this.element);
    return this.element;
  }

  /** Ignored while an earlier action is under way. Buttons stay enabled, so that they keep the focus. */
  async act(label: string, action: () => Promise<unknown>): Promise<void> {
    if (this.busy) return;
    [this.busy, this.problem] = [label, undefined];
    this.draw();
    try {
      await action();
    } catch (error) {
      if (!isAbort(error)) this.problem = messageOf(error);
    }
    this.busy = undefined;
    this.draw();
  }

  busyNote(): TemplateResult {
    return html`<span class="soft" role="status">${this.busy ? `${this.busy}…` : ""}</span>`;
  }

  problemNotice(): unknown {
    return this.problem ? notice("error", this.problem) : nothing;
  }
}

export function notice(
  level: "info" | "warning" | "error",
  text: unknown,
  action: unknown = nothing,
): TemplateResult {
  return html`<div class="notice ${level}" role=${level === "error" ? "alert" : "status"}>
    <p class="notice-text">${text}</p>
    ${action}
  </div>`;
}

export function hostRequest({ loupe }: Place, origins: string[], proceed: () => unknown): TemplateResult {
  const agree = (): void => {
    for (const origin of origins) loupe.allowContact(origin);
    proceed();
  };
  return notice(
    "warning",
    html`This sends values from your rows to <strong>${origins.join(", ")}</strong>.`,
    html`<button type="button" @click=${agree}>Allow and continue</button>`,
  );
}

/** @param rows The cells of each. */
export function grid(label: string, headings: string[], rows: TemplateResult[]): TemplateResult {
  return html`<div class="table-wrapper" tabindex="0" role="region" aria-label=${label}>
    <table class="rows-and-columns">
      ${tableContent(headings, rows)}
    </table>
  </div>`;
}

/** The path of one of the plugin's pages, or with no prefix the table's own. */
export function pathOf({ loupe, database, table }: Place, prefix = "", rest = "", filters = ""): string {
  return `${prefix}${loupe.urls.table(database, table)}${rest && `/${rest}`}${filters && `?${filters}`}`;
}

export function tableLink(place: Place, filters = ""): TemplateResult {
  return html`<a href=${place.loupe.urls.link(pathOf(place, "", "", filters))}>${place.table}</a>`;
}

export const fixedContent = (template: TemplateResult): HTMLElement => new View(() => template).draw();

export function problemPage(place: Place, message: string): CustomPage {
  return {
    title: "This cannot be done",
    status: 400,
    content: fixedContent(
      html`${notice("error", message)}
        <p>Back to ${tableLink(place)}</p>`,
    ),
  };
}
