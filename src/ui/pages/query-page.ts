import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { formatCount, plural } from "../../common/counts";
import { own } from "../../core/config/lookup";
import type { Problem } from "../../core/errors";
import { Href } from "../../core/addresses/href";
import type { QueryPage, QueryResult } from "../../core/pages/query-page";
import { namedParameters, withoutFinalSemicolon } from "../../sqlite/sql-text";
import type { PastQuery } from "../../storage/history";
import { viewButtons } from "../reports/view-buttons";
import { credits, description } from "../widgets/about";
import { busyBox } from "../widgets/busy";
import "../grid/data-grid";
import "../exporting/export-dialog";
import { padlock } from "../widgets/icons";
import { errorBox, noticeBox } from "../widgets/notice";
import "../sql/saved-query-list";
import "../sql/sql-editor";
import { LatestWork, LightElement } from "../widgets/element";
import { link, navigate } from "../navigation";
import { Panels } from "../plugins/panels";
import { actionMenu, topSlot } from "../plugins/slots";
import { queriesArePrivate, queryHistory } from "../session/kept-queries";
import { library } from "../session/services";
import { session } from "../session/session";
import "./query-page.css";

const LONGER_LIMIT_FACTOR = 10;

/** The SQL editor or a canned query's form, and the result. */
@customElement("loupe-query-page")
export class QueryPageElement extends LightElement {
  @property({ attribute: false }) page!: QueryPage;
  /** The SQL and the parameters as they are being edited. */
  @state() private sql = "";
  @state() private params: Record<string, string> = {};
  @state() private result: QueryResult | undefined;
  @state() private problem: Problem | undefined;
  @state() private isRunning = false;
  @state() private past: PastQuery[] = [];
  private readonly panels = new Panels(this);
  private readonly work = new LatestWork(this);

  override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("page")) return;
    ({ sql: this.sql, params: this.params } = this.page);
    if (changed.get("page")?.canned?.name !== this.page.canned?.name || !this.sql.trim())
      this.result = undefined;
    void this.run();
  }

  private async run(): Promise<void> {
    const { href, database, sql, canned } = this.page;
    const signal = this.work.begin();
    this.problem = undefined;
    this.isRunning = sql.trim() !== "" && !canned?.writes;
    if (this.isRunning) {
      const { value, problem } = await (await session.whenOpen()).ask("queryResult", href, { signal });
      if (!this.work.isLatest(signal)) return;
      [this.result, this.problem, this.isRunning] = [value, problem, false];
      if (value)
        void this.panels.load(href, { database }, value.grid, {
          sql: withoutFinalSemicolon(sql),
          params: this.page.params,
          primaryKeys: [],
        });
      if (value && !canned && (!queriesArePrivate() || library.keepsPrivate))
        await queryHistory.add({ database, sql, href, ranAt: Date.now() });
    }
    this.past = await queryHistory.of(database);
  }

  /** The next page needs the worker that a running query holds. */
  stop(): void {
    this.work.cancel();
  }

  private get parameterNames(): string[] {
    return this.page.canned
      ? Object.keys(this.page.params)
      : namedParameters(this.sql).filter((name) => name !== "sql");
  }

  private get usedParams(): Record<string, string> {
    return Object.fromEntries(this.parameterNames.map((name) => [name, own(this.params, name) ?? ""]));
  }

  private submit(event: Event): void {
    event.preventDefault();
    const { href, canned } = this.page;
    if (canned?.writes) return void this.write();
    const options = Href.parse(href).keeping(([key]) => key.startsWith("_"));
    const start = canned ? options : options.set("sql", this.sql);
    const next = this.parameterNames.reduce(
      (all, name) => all.set(name, own(this.params, name) ?? ""),
      start,
    );
    navigate(next.toString() + (canned?.fragment ? `#${canned.fragment}` : ""));
  }

  private async write(): Promise<void> {
    if (this.isRunning) return;
    this.isRunning = true;
    const signal = this.work.begin();
    await (await import("../writing/canned-write")).submitWrite(this.page, this.params, signal);
    this.isRunning = false;
  }

  override render(): TemplateResult {
    const { about, canned, database, sql, params, isPrivate } = this.page;
    const context = { database, sql, params, query: canned?.name };
    const onChange = ({ detail }: CustomEvent<string>): void => void (this.sql = detail);
    const editor = html`<loupe-sql-editor
      .sql=${this.sql}
      .database=${database}
      @sql-change=${onChange}
      @sql-run=${this.submit}
    ></loupe-sql-editor>`;
    const cannedSql = html`<details ?open=${!canned?.hideSql}>
      <summary class="soft">SQL</summary>
      <pre class="code-block">${this.sql}</pre>
    </details>`;
    return html`<header class="stack">
        <div class="cluster">
          <h1>${about.title ?? canned?.name ?? `Query ${database}`}${padlock(isPrivate)}</h1>
          <div class="push">${actionMenu(this.page, "queryActions", context)}</div>
        </div>
        ${description(about)} ${topSlot(this.page, canned ? "topCannedQuery" : "topQuery", context)}
      </header>
      <form class="sql stack" @submit=${this.submit}>
        ${canned ? cannedSql : editor}
        ${this.parameterNames.length > 0 ? html`<div class="cluster parameters">${this.parameterNames.map((name) => this.field(name))}</div>` : nothing}
        <div class="cluster">
          <button class="primary">${canned?.writes ? "Submit" : "Run"}</button
          >${canned?.writes ? html`<span class="soft">This changes a copy in your browser.</span>` : nothing}
          ${canned?.editHref ? html`<a class="button" href=${link(canned.editHref)}>Edit SQL</a>` : nothing}
          ${this.isRunning ? busyBox({ label: "Running" }, () => this.stop()) : canned ? nothing : html`<span class="soft shortcut">or Ctrl+Enter</span>`}
        </div>
      </form>
      ${canned ? nothing : html`<loupe-saved-queries .database=${database} .sql=${this.sql} .params=${this.usedParams}></loupe-saved-queries>`}
      ${this.problem ? this.problemBox(this.problem) : nothing}
      ${this.result ? this.results(this.result) : nothing}
      ${canned || this.past.length === 0 ? nothing : this.history()} ${credits(about)}`;
  }

  private field(name: string): TemplateResult {
    const onInput = ({ target }: Event): void =>
      void (this.params = { ...this.params, [name]: (target as HTMLInputElement).value });
    return html`<label
      >${name} <input name=${name} .value=${live(own(this.params, name) ?? "")} @input=${onInput}
    /></label>`;
  }

  private problemBox({ cause, message }: Problem): TemplateResult {
    if (cause === "cancelled") return noticeBox({ level: "info", text: "The query was cancelled." });
    if (cause !== "time") return errorBox(message);
    const href = Href.parse(this.page.href);
    const limitMs = Number(href.get("_timelimit")) || session.settings.sql_time_limit_ms;
    const run = (): void => navigate(href.set("_timelimit", String(limitMs * LONGER_LIMIT_FACTOR)));
    const text = `The query took too long, and was stopped at its time limit of ${limitMs / 1000} s.`;
    return errorBox(text, { label: `Allow ${(limitMs * LONGER_LIMIT_FACTOR) / 1000} s`, run });
  }

  private results({ grid, truncated, elapsedMs, tableHref }: QueryResult): TemplateResult {
    const amount = truncated
      ? `The first ${formatCount(grid.rows.length)} rows. Export gives them all`
      : plural(grid.rows.length, "row");
    return html`<div class="cluster">
        <strong role="status">${amount}</strong>
        <span class="soft">${formatCount(Math.ceil(elapsedMs))} ms</span>
        <div class="cluster push">
          ${tableHref ? html`<a class="button" href=${link(tableHref)}>Filter, sort and facet</a>` : nothing}
          ${this.panels.tabs()}<loupe-export-dialog .href=${this.page.href}></loupe-export-dialog>
          ${viewButtons(this.page)}
        </div>
      </div>
      ${this.panels.body()}
      <loupe-data-grid
        .database=${this.page.database}
        .grid=${grid}
        label="Result"
        aria-busy=${this.isRunning}
      ></loupe-data-grid>`;
  }

  private history(): TemplateResult {
    const clear = (): Promise<void> => queryHistory.clear().then(() => void (this.past = []));
    return html`<details class="history">
      <summary class="soft">Query history</summary>
      <ul class="listings plain-list">
        ${this.past.map(
          ({ sql, href }) =>
            html`<li>
              <a href=${link(href)}><code>${sql}</code></a>
            </li>`,
        )}
      </ul>
      <button @click=${clear}>Clear history</button>
    </details>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-query-page": QueryPageElement;
  }
}
