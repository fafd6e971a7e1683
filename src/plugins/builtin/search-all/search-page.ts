import { html, nothing, render, type TemplateResult } from "lit";
import { plural } from "../../../common/counts";
import { isAbort, messageOf } from "../../../common/errors";
import { parseExactJson } from "../../../common/exact-json";
import { tableContent } from "../../../common/plain-table";
import type { PluginApi, Value } from "../../public";
import type { Searchable } from "./tables";
import "./search-page.css";

export const SEARCH_PATH = "/-/search";
const ROWS_SHOWN = 5;
const LONGEST_CELL = 160;

interface Found {
  error?: string;
  count: number | null;
  columns: string[];
  primary_keys: string[];
  rows: unknown[][];
}

function drawn(content: TemplateResult, into: HTMLElement = document.createElement("div")): HTMLElement {
  render(content, into);
  return into;
}

export function searchForm(loupe: PluginApi, tables: number, text: string): HTMLElement {
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const q = (event.currentTarget as HTMLElement).querySelector("input")!.value;
    loupe.navigate(`${SEARCH_PATH}?${new URLSearchParams({ q }).toString()}`);
  };
  return drawn(
    html`<form class="search-all" role="search" @submit=${submit}>
      <input
        type="search"
        name="q"
        .value=${text}
        aria-label="Search all tables"
        placeholder="Search ${plural(tables, "table")}"
      />
      <button class="primary">Search</button>
    </form>`,
  );
}

function cellText(value: unknown): string {
  // A foreign key comes with its label, and a BLOB in base 64.
  if (typeof value === "object" && value !== null)
    return "value" in value && "label" in value ? cellText(value.label ?? value.value) : "(binary)";
  const text = String((value as Value) ?? "");
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text;
}

function results(
  loupe: PluginApi,
  { database, table }: Searchable,
  path: string,
  found: Found,
): TemplateResult {
  const { count, columns, primary_keys, rows } = found;
  const places = (primary_keys.length > 0 ? primary_keys : ["rowid"]).map((name) => columns.indexOf(name));
  const cell = (row: unknown[], value: unknown, i: number): TemplateResult => {
    const key = places.map(
      (place) => ((row[place] as { value?: Value } | null)?.value ?? row[place]) as Value,
    );
    const isLinked = i === places[0] && key.every((part) => typeof part !== "object");
    const href = isLinked && loupe.urls.link(loupe.urls.row(database, table, key));
    return html`<td>${href ? html`<a href=${href}>${cellText(value)}</a>` : cellText(value)}</td>`;
  };
  const lines = rows.map((row) => row.map((value, i) => cell(row, value, i)));
  const name = loupe.databases.length > 1 ? `${database}: ${table}` : table;
  return html`<h2>
      <a href=${loupe.urls.link(path)}>${count === null ? "Results" : plural(count, "result")} in ${name}</a>
    </h2>
    <div class="search-all-rows" role="region" aria-label="First results in ${name}" tabindex="0">
      <table>
        ${tableContent(columns, lines)}
      </table>
    </div>`;
}

/** Its results arrive a table at a time. */
export function searchPage(
  loupe: PluginApi,
  tables: Searchable[],
  text: string,
  signal: AbortSignal,
): HTMLElement {
  if (tables.length === 0)
    return drawn(
      html`<p>No table here has a full-text index. Each table's own page can still be searched.</p>`,
    );
  const page = Object.assign(document.createElement("div"), { className: "stack" });
  const form = searchForm(loupe, tables.length, text);
  const sections: TemplateResult[] = [];
  const show = (status: string): void =>
    void drawn(
      html`${form}${text ? html`<p class="soft" role="status">${status}</p>` : nothing}${sections}`,
      page,
    );

  const search = async (): Promise<void> => {
    let matching = 0;
    for (const one of tables) {
      show(`Searching ${one.table}…`);
      const [path, query] = [
        loupe.urls.table(one.database, one.table),
        new URLSearchParams({ _search: text }).toString(),
      ];
      const options = `_shape=arrays&_size=${ROWS_SHOWN}&_labels=on&_extra=count,columns,primary_keys`;
      const found = parseExactJson(
        await (await loupe.fetch(`${path}.json?${query}&${options}`, { signal })).text(),
      ) as Found;
      if (found.error)
        sections.push(html`<p role="alert">${one.table} could not be searched. ${found.error}</p>`);
      if (found.error || found.rows.length === 0) continue;
      sections.push(results(loupe, one, `${path}?${query}`, found));
      matching++;
    }
    show(
      `${matching === 0 ? "No results in" : `Results in ${matching} of`} ${plural(tables.length, "table")}.`,
    );
  };
  show("");
  if (text) search().catch((error) => show(isAbort(error) ? "The search was stopped." : messageOf(error)));
  return page;
}
