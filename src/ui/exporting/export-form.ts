import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { plural } from "../../common/counts";
import { Href } from "../../core/addresses/href";
import { ask } from "../session/api";
import { LatestWork, LightElement } from "../widgets/element";
import { link } from "../navigation";
import { saveReply } from "../widgets/save";
import { session } from "../session/session";
import { busyBox } from "../widgets/busy";
import { formValues } from "../widgets/forms";
import { icon } from "../widgets/icons";
import { errorBox } from "../widgets/notice";

const FORMATS = { csv: "CSV", xlsx: "XLSX", md: "Markdown" };

/** Downloads the rows in each format, and links to the page's JSON and CSV. */
@customElement("loupe-export-form")
export class ExportForm extends LightElement {
  /** The address of the table or query. */
  @property({ attribute: false }) href = "";
  /** Whether there are foreign keys to label. */
  @property({ attribute: false }) hasLabels = false;
  /** How many rows there are, if that is known. */
  @property({ attribute: false }) total: number | undefined;
  @state() private written: number | undefined;
  @state() private error: string | undefined;
  private readonly work = new LatestWork(this);

  override render(): TemplateResult {
    const href = Href.parse(this.href);
    const option = (name: string, label: string): TemplateResult =>
      html`<label><input type="checkbox" name=${name} checked /> ${label}</label>`;
    const json = href.withFormat("json");
    const buttons = Object.entries(FORMATS).map(
      ([format, name], i) =>
        html`<button class=${i === 0 ? "primary" : ""} value=${format}>
          ${icon("download")}Download ${name}
        </button>`,
    );
    return html`<form class="stack" @submit=${this.download}>
        ${session.settings.allow_csv_stream ? option("_stream", "Every row, not only this page") : nothing}
        ${this.hasLabels ? option("_labels", "A label column beside each foreign key") : nothing}
        ${option("_safe", "CSV that is safe for spreadsheets: text that starts like a formula stays text")}
        ${this.written === undefined ? html`<div class="cluster">${buttons}</div>` : this.progress(this.written)}
        ${this.error ? errorBox(this.error) : nothing}
      </form>
      <p class="soft">
        See this page as <a href=${link(json)}>JSON</a>,
        <a href=${link(json.set("_shape", "array"))}>a JSON array</a>,
        <a href=${link(json.set("_shape", "array").set("_nl", "on"))}>JSON lines</a> or
        <a href=${link(href.withFormat("csv"))}>CSV</a>.
        ${session.dispatcher?.registered.renderers.map(({ value: { extension } }) => html` <a href=${link(href.withFormat(extension))}>.${extension}</a>`)}
      </p>`;
  }

  private progress(written: number): TemplateResult {
    const fraction = this.total ? written / this.total : undefined;
    return busyBox({ label: "Exporting", detail: plural(written, "row"), fraction }, () =>
      this.work.cancel(),
    );
  }

  private async download(event: SubmitEvent): Promise<void> {
    const format = (event.submitter as HTMLButtonElement | null)?.value ?? "csv";
    const options = Object.entries({ ...formValues(event), _dl: "on" });
    const page = Href.parse(this.href).without("_labels").withFormat(format);
    const href = options.reduce((all, [name, value]) => all.set(name, value), page);
    this.written = 0;
    this.error = undefined;
    const onPart = (rows: number): void => void (this.written = rows);
    const { value, problem } = await ask((href.flag("_stream") ? href.firstPage() : href).toString(), {
      signal: this.work.begin(),
      onPart,
    });
    this.written = undefined;
    if (problem) return void (this.error = problem.cause === "cancelled" ? undefined : problem.message);
    saveReply(value, `data.${format}`);
    this.closest("dialog")?.close();
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-export-form": ExportForm;
  }
}
