import { html, nothing, type TemplateResult } from "lit";
import { customElement, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { plural } from "../../common/counts";
import { messageOf } from "../../common/errors";
import { saveBlob } from "../../common/save-blob";
import type { MadeSite } from "../../publishing/in-browser/make-site";
import { formatBytes, type Progress } from "../../sources/notices";
import { filePicker } from "../opening/file-picker";
import { session, type Running } from "../session/session";
import { busyBox } from "../widgets/busy";
import { LatestWork, SessionElement } from "../widgets/element";
import { icon } from "../widgets/icons";
import { errorBox, noticeBox } from "../widgets/notice";
import { hostSteps, ZIP_NAME } from "./host-steps";
import { takeInventory, tookToken, type Inventory } from "./inventory";
import { orderSite } from "./order-site";
import { planSite, type Details, type Plan } from "./plan";
import "./public-list";
import "./publish-page.css";

const FIELDS: [key: keyof Details, label: string, hint?: string][] = [
  ["title", "Title"],
  ["description", "Description"],
  ["source", "Source", "Who made the data"],
  ["source_url", "Link to the source"],
  ["license", "Licence", "Such as CC BY 4.0"],
  ["license_url", "Link to the licence"],
  ["address", "Address that the site will have", "For search engines and link previews, if you know it"],
];
const TOKEN_REFUSAL =
  "Some of what is open took a token to read, and a site made here is public, so it cannot be published from this page. The loupe publish command can keep it encrypted behind tokens. To publish other files here, log out first.";

/** They last while the visitor goes to look at something, and while they open more files. */
const choices = { unticked: new Set<string>(), details: {} as Details };

/** Says what would become public, and makes the site. */
@customElement("loupe-publish-page")
export class PublishPage extends SessionElement {
  @state() private inventory: Inventory | undefined;
  @state() private progress: Progress | undefined;
  @state() private made: MadeSite | undefined;
  @state() private error: string | undefined;
  @state() private news = "";
  private takenFrom: Running | undefined;
  private readonly work = new LatestWork(this);

  override willUpdate(): void {
    const { running } = session;
    if (!running || running === this.takenFrom) return;
    this.work.cancel();
    [this.takenFrom, this.inventory, this.made, this.error] = [running, undefined, undefined, undefined];
    if (!session.hasDatabases || tookToken(running)) return;
    takeInventory(running).then(
      (inventory) => running === this.takenFrom && (this.inventory = inventory),
      (error) =>
        running === this.takenFrom && (this.error = `What is open could not be listed. ${messageOf(error)}`),
    );
  }

  override render(): TemplateResult {
    return html`<header class="stack">
        <h1>Publish</h1>
        <p class="soft">
          Make a website of what is open, where anyone can search, filter and chart it. It is made in this
          tab, and nothing leaves your device until you upload it.
        </p>
      </header>
      ${this.body()}`;
  }

  private body(): unknown {
    if (session.running && tookToken(session.running)) return errorBox(TOKEN_REFUSAL);
    if (session.opened.databases.length === 0)
      return html`<p>There is nothing to publish yet.</p>
        <div>${filePicker("Open a file", "primary")}</div>`;
    if (!this.inventory)
      return this.error
        ? errorBox(this.error)
        : html`<p class="soft" role="status">Listing what is open…</p>`;
    const plan = planSite(this.inventory, choices.unticked);
    const isEmpty = plan.databases.length === 0;
    const onSubmit = (event: Event): void => {
      event.preventDefault();
      if (!this.progress) void this.make(plan);
    };
    return html`<form class="publish-form" @submit=${onSubmit}>
        <fieldset class="stack" ?disabled=${Boolean(this.progress)}>
          <legend><h2>What becomes public</h2></legend>
          <p class="soft">
            Anyone with the address can download every row and column of what is ticked, with your edits.
            Deleted rows, your history and your other files are not included.
          </p>
          <loupe-public-list
            .plan=${plan}
            .unticked=${choices.unticked}
            @tick=${this.onTick}
          ></loupe-public-list>
        </fieldset>
        <fieldset ?disabled=${Boolean(this.progress)}>
          <legend><h2>About the site</h2></legend>
          <div class="publish-fields">${FIELDS.map((field) => this.field(...field))}</div>
        </fieldset>
        <div class="stack">
          <div class="cluster">
            <button class="primary" ?disabled=${isEmpty} aria-disabled=${Boolean(this.progress)}>
              ${icon("download")}Download site
            </button>
            ${this.progress ? busyBox(this.progress, () => this.cancel()) : nothing}
            <span role="status" class="soft">${isEmpty ? "Tick at least one table." : this.news}</span>
          </div>
          ${this.error ? errorBox(this.error) : nothing}
          ${this.made?.warnings.length ? noticeBox({ level: "warning", text: "Before you upload it:", details: this.made.warnings }) : nothing}
        </div>
      </form>
      <section class="stack">
        <h2>Put it on the web</h2>
        ${hostSteps(this.made)}
      </section>`;
  }

  private field(key: keyof Details, label: string, hint = ""): TemplateResult {
    const value = choices.details[key] ?? (key === "address" ? "" : (this.inventory!.config[key] ?? ""));
    const onInput = ({ target }: Event): void => {
      choices.details[key] = (target as HTMLInputElement).value;
      this.forgetSite();
    };
    const isLink = /_url$|^address$/.test(key);
    const control =
      key === "description"
        ? html`<textarea name=${key} rows="3" .value=${live(value)} @input=${onInput}></textarea>`
        : html`<input
            name=${key}
            type=${isLink ? "url" : "text"}
            placeholder=${hint}
            .value=${live(value)}
            @input=${onInput}
          />`;
    return html`<label class="field publish-${key}">${label}${control}</label>`;
  }

  private onTick({ detail: [keys, isTicked] }: CustomEvent<[string[], boolean]>): void {
    for (const key of keys) choices.unticked[isTicked ? "delete" : "add"](key);
    this.forgetSite();
    this.requestUpdate();
  }

  /** Its pieces must not be offered beside choices that it was not made with. */
  private forgetSite(): void {
    [this.made, this.news] = [undefined, ""];
  }

  private cancel(): void {
    this.work.cancel();
    this.querySelector<HTMLElement>("button.primary")!.focus();
  }

  private async make(plan: Plan): Promise<void> {
    const signal = this.work.begin();
    const progress = (now: Progress): void =>
      void (signal.aborted || !this.progress || (this.progress = now));
    this.forgetSite();
    [this.error, this.progress] = [undefined, { label: "Starting" }];
    try {
      const made = await orderSite(this.takenFrom!, plan, choices.details, {
        signal,
        progress,
        notice: session.notify,
      });
      saveBlob(made.zip, ZIP_NAME);
      this.made = made;
      this.news = `Saved ${ZIP_NAME}, ${formatBytes(made.zip.size)}. It holds ${plural(made.files, "file")}, which unzip to ${formatBytes(made.bytes)}.`;
    } catch (error) {
      if (signal.aborted) this.news = "Cancelled. Nothing was saved.";
      else this.error = `The site could not be made. ${messageOf(error)}`;
    } finally {
      this.progress = undefined;
    }
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-publish-page": PublishPage;
  }
}
