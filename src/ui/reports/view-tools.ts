import { html, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { Arranged } from "../../core/reports/arrange";
import type { Block } from "../../core/reports/body";
import { icon } from "../widgets/icons";

export interface ViewChanges {
  retitle(body: string): void;
  /** @param tool The name of the button that was pressed, which is to keep the focus. */
  arrange(body: string, news: string, tool: string): void;
}

/** The controls on one view in the editor's preview. */
export function viewTools(
  body: string,
  blocks: Block[],
  index: number,
  changes: ViewChanges,
): TemplateResult {
  const view = new Arranged(body, index, blocks);
  const { title } = blocks.flatMap(({ views }) => views)[index]!;
  if (!view.canChange) return html`<p class="report-note soft">Change this view in the text.</p>`;
  const button = (
    tool: string,
    label: string,
    face: unknown,
    next: string | undefined,
    news: string,
  ): TemplateResult =>
    html`<button
      class="plain"
      data-tool=${tool}
      aria-label=${label}
      title=${label}
      ?disabled=${next === undefined}
      @click=${() => changes.arrange(next!, `${news} ${title || "the view"}.`, tool)}
    >
      ${face}
    </button>`;
  const onInput = ({ target }: Event): void =>
    changes.retitle(view.titled((target as HTMLInputElement).value));
  return html`<div class="view-tools" role="group" aria-label="Arrange ${title}">
    <input
      aria-label="Title of view ${index + 1}"
      placeholder="Title"
      .value=${live(title)}
      @input=${onInput}
    />
    <span
      >${button("earlier", "Move earlier", icon("ascending"), view.moved(-1), "Moved")}
      ${button("later", "Move later", icon("descending"), view.moved(1), "Moved")}
      ${
        view.isBesidePrevious
          ? button("row", "Put below the view before", "Below", view.inOwnRow(), "Moved")
          : button("row", "Put beside the view before", "Beside", view.besidePrevious(), "Moved")
      }
      ${button("remove", "Remove", icon("close"), view.removed(), "Removed")}</span
    >
  </div>`;
}
