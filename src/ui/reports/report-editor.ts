import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { saveBlob } from "../../common/save-blob";
import { Href } from "../../core/addresses/href";
import type { ReportConfig } from "../../core/config/schema";
import { reportPath, REPORTS_PATH } from "../../core/reports/address";
import { blocksOf, viewsIn } from "../../core/reports/body";
import { link, navigate } from "../navigation";
import { session } from "../session/session";
import { LatestWork, LightElement } from "../widgets/element";
import { icon } from "../widgets/icons";
import { noticeBox } from "../widgets/notice";
import "./facet-chooser";
import {
  changed,
  findReport,
  forget,
  isConfigured,
  keep,
  reportChanges,
  titleOf,
  type Report,
} from "./kept-reports";
import "./report";
import { viewTools } from "./view-tools";
import "./report-editor.css";

const addressesIn = (body: string): string[] => viewsIn(body).map(({ address }) => address);

/** An address that is being typed is not asked for until the typing pauses. */
const TYPING_PAUSE_MS = 400;

/** A report's text beside a live preview. Each change is kept at once. */
@customElement("loupe-report-editor")
export class ReportEditor extends LightElement {
  @property({ attribute: false }) report!: Report;
  @property({ attribute: false }) href = new Href("/");
  @state() private draft!: Report;
  @state() private previewed!: Report;
  @state() private warning: string | undefined;
  /** The last arrangement, and the body before it. */
  @state() private undoable: { news: string; body: string } | undefined;
  private pause: ReturnType<typeof setTimeout> | undefined;
  private readonly listening = new LatestWork(this);

  override connectedCallback(): void {
    super.connectedCallback();
    // A view may be added in another tab, and the next key must not write over it.
    const follow = async ({ data: name }: MessageEvent<string>): Promise<void> => {
      const latest = name === this.draft.name && (await findReport(name));
      if (latest) [this.draft, this.previewed, this.undoable] = [latest, latest, undefined];
    };
    reportChanges.addEventListener("message", (event: MessageEvent<string>) => void follow(event), {
      signal: this.listening.begin(),
    });
  }

  override willUpdate(changes: PropertyValues<this>): void {
    if (!changes.has("report")) return;
    // The same report, read again for a new filter, may be behind the typing.
    const { name, saved } = this.report;
    const isAnother = name !== this.draft?.name || (saved && saved.id !== this.draft.saved?.id);
    if (isAnother) [this.draft, this.previewed, this.undoable] = [this.report, this.report, undefined];
  }

  private change(changes: Partial<ReportConfig>, isTyped = false): void {
    const draft = (this.draft = changed(this.draft, changes));
    if ("body" in changes) this.undoable = undefined;
    clearTimeout(this.pause);
    const isInAddress =
      isTyped && String(addressesIn(draft.config.body)) !== String(addressesIn(this.previewed.config.body));
    if (isInAddress) this.pause = setTimeout(() => (this.previewed = this.draft), TYPING_PAUSE_MS);
    else this.previewed = draft;
    void keep(draft.saved).then((warning) => (this.warning = warning));
  }

  private async arrange(index: number, body: string, news: string, tool: string): Promise<void> {
    const before = this.draft.config.body;
    const { title, address } = viewsIn(before)[index]!;
    this.change({ body });
    this.undoable = { news, body: before };
    await this.updateComplete;
    await this.querySelector("loupe-report")!.updateComplete;
    const at = viewsIn(body).findIndex((view) => view.title === title && view.address === address);
    const moved = tool === "remove" ? undefined : this.querySelectorAll("loupe-report-view")[at];
    await moved?.updateComplete;
    const button = moved?.querySelector<HTMLElement>(`[data-tool=${tool}]:enabled`);
    (button ?? this.querySelector<HTMLElement>(".editor-news button"))?.focus();
  }

  private async discard(): Promise<void> {
    const { name, saved } = this.draft;
    const isReverted = isConfigured(name);
    await forget(saved!);
    const restore = async (): Promise<void> => {
      await keep(saved!);
      navigate(reportPath(name));
    };
    navigate(isReverted ? reportPath(name) : REPORTS_PATH);
    session.notify({
      level: "info",
      text: `${isReverted ? "Discarded your changes to" : "Deleted"} ${titleOf(this.draft)}.`,
      action: { label: "Undo", run: () => void restore() },
    });
  }

  private download(): void {
    const { name, config } = this.draft;
    saveBlob(new Blob([JSON.stringify({ reports: { [name]: config } }, null, 2), "\n"]), `${name}.json`);
  }

  override render(): TemplateResult {
    const { draft, previewed, href, warning } = this;
    const { body } = previewed.config;
    const blocks = blocksOf(body);
    const toolsFor = (index: number): unknown =>
      // While the preview is behind the text, a change made in it would undo the typing.
      previewed === draft
        ? viewTools(body, blocks, index, {
            retitle: (titled) => this.change({ body: titled }),
            arrange: (...change) => void this.arrange(index, ...change),
          })
        : nothing;
    return html`<section class="editor-text stack" aria-label="Edit the report">
        <div class="cluster">
          <a class="button primary" href=${link(href.without("_edit"))}>Done</a>
          <button @click=${this.download}>${icon("download")}Download as config</button>
        </div>
        ${warning ? noticeBox({ level: "warning", text: warning }) : nothing} ${this.fields()}
        <p class="soft">
          The text is Markdown: <code>## Heading</code>, <code>**bold**</code>,
          <code>[a link](https://…)</code>. To add a view, <a href=${link(this.placeToAdd())}>open it</a> and
          choose Add to a report. Changes are kept in this browser as you make them.
        </p>
        <div class="cluster">
          <p class="editor-news" aria-live="polite">${this.news()}</p>
          ${draft.saved ? html`<button class="plain push" @click=${this.discard}>${isConfigured(draft.name) ? "Discard changes" : "Delete"}</button>` : nothing}
        </div>
      </section>
      <section class="editor-preview" aria-label="Preview">
        <loupe-report .report=${previewed} .href=${href} .toolsFor=${toolsFor}></loupe-report>
      </section>`;
  }

  private fields(): TemplateResult {
    const { config } = this.draft;
    const typing = (key: "title" | "description" | "body") => (event: Event) =>
      this.change(
        {
          [key]: (event.target as HTMLInputElement).value,
          ...(key === "description" && { description_html: undefined }),
        },
        true,
      );
    return html`<label class="field"
        >Title <input .value=${live(config.title ?? "")} @input=${typing("title")}
      /></label>
      <label class="field"
        >Introduction <input .value=${live(config.description ?? "")} @input=${typing("description")}
      /></label>
      <loupe-facet-chooser
        .facets=${config.facets ?? []}
        .addresses=${addressesIn(this.previewed.config.body)}
        @facets-change=${({ detail }: CustomEvent<string[]>) => this.change({ facets: detail })}
      ></loupe-facet-chooser>
      <label class="field editor-body"
        >Text <textarea .value=${live(config.body)} @input=${typing("body")}></textarea>
      </label>`;
  }

  /** The table of the last view, which the next is most likely to be of. */
  private placeToAdd(): string {
    const last = addressesIn(this.previewed.config.body).findLast((address) => !address.includes("/-/"));
    return last === undefined ? "/" : Href.parse(last).path;
  }

  private news(): unknown {
    const { undoable } = this;
    if (!undoable) return nothing;
    return html`${undoable.news}
      <button class="as-link" @click=${() => this.change({ body: undoable.body })}>Undo</button>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-report-editor": ReportEditor;
  }
}
