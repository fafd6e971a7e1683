import { html, nothing, render, type TemplateResult } from "lit";
import { OPERATORS } from "../../core/table/operators";
import type { CustomPage } from "../../plugins/public";
import { link } from "../navigation";
import "./help-page.css";

type Entry = [term: unknown, meaning: string];

const list = (entries: Entry[]): TemplateResult =>
  html`<dl class="help-list">
    ${entries.map(
      ([term, meaning]) =>
        html`<dt>${term}</dt>
          <dd>${meaning}</dd>`,
    )}
  </dl>`;

const keys = (...names: string[]): unknown => names.map((name) => html`<kbd>${name}</kbd> `);

const searching = (): TemplateResult =>
  html`<p>
      The search box above a table looks in all of its text. It ignores capitals and accents, and works
      together with the filters.
    </p>
    ${list([
      [html`<code>zurich</code>`, "Finds Zürich, in any column."],
      [html`<code>blue vase</code>`, "Finds the rows that have both words, in any order."],
      [html`<code>"blue vase"</code>`, "Finds the words side by side."],
    ])}
    <p>
      A table with a search index matches whole words, and offers to put the best matches first. Any other
      table matches parts of words too.
    </p>
    <p>
      To look in one column, add a filter with <b>contains</b>. To find a value in a long facet, use the box
      at the top of that facet.
    </p>`;

const filtering = (): TemplateResult =>
  html`<p>
      Every filter shows as a chip above the rows, and its ✕ removes it. A row must pass them all. They are
      part of the page's address, so a link shares them.
    </p>
    ${list([
      [
        "Choose values",
        "Open a column in the list beside the rows, and click a value. Click more to add them, or ⊖ to leave one out.",
      ],
      [
        "Choose a range",
        "Open a column of numbers or dates, and click a bar, drag across several, or type the ends. The upper end is not included.",
      ],
      ["Use a chart or a map", "Click a bar, or press Only this area."],
      [
        "Write your own",
        "Pick a column, a comparison and a value above the rows, and press Add filter. On a phone, press Filter first.",
      ],
    ])}
    <h2>Comparisons</h2>
    <p>NULL means that a cell has no value. Only a comparison that says so finds such a cell.</p>
    ${list(OPERATORS.map(({ words, help }) => [words, help.replaceAll("`", "")]))}`;

const keyboard = (): TemplateResult =>
  html`<p>Tab reaches everything. On a Mac, ⌘ stands for Ctrl.</p>
    ${list([
      [keys("/", "Ctrl K"), "Jump to a table."],
      [keys("Ctrl Enter"), "Run the query in the editor."],
      [keys("Esc"), "Close a menu, clear a selection, or undo a drag."],
    ])}
    <h2>In the rows</h2>
    ${list([
      [
        keys("←", "↑", "→", "↓"),
        "Move from cell to cell. Shift extends the selection, and Ctrl goes to the edge.",
      ],
      [keys("Ctrl A", "Ctrl C"), "Select the page's cells, and copy them for a spreadsheet."],
      [keys("Enter"), "Follow the cell's link, or show its whole text."],
      [keys("+", "-"), "Widen or narrow the column."],
    ])}
    <h2>In a histogram</h2>
    ${list([
      [keys("←", "→", "Home", "End"), "Move from bar to bar. Shift takes in several."],
      [keys("Enter"), "Keep only the rows of those bars."],
    ])}`;

const TOPICS = new Map([
  ["searching", { title: "Searching", body: searching }],
  ["filtering", { title: "Filtering", body: filtering }],
  ["keyboard", { title: "The keyboard", body: keyboard }],
]);

/** Undefined for a topic that there is no help on. */
export function helpPage(name = "searching"): CustomPage | undefined {
  const topic = TOPICS.get(name);
  if (!topic) return undefined;
  const tabs = [...TOPICS].map(
    ([other, { title }]) =>
      html`<a
        class="button"
        href=${link(`/-/help/${other}`)}
        aria-current=${other === name ? "true" : nothing}
        >${title}</a
      >`,
  );
  const content = Object.assign(document.createElement("div"), { className: "stack" });
  render(
    html`<nav class="cluster" aria-label="Help">${tabs}</nav>
      ${topic.body()}`,
    content,
  );
  return { title: `Help: ${topic.title.toLowerCase()}`, content };
}
