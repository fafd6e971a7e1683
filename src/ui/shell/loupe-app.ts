import { html, nothing, type TemplateResult } from "lit";
import { customElement, state } from "lit/decorators.js";
import { Href } from "../../core/href";
import type { Progress } from "../../sources/notices";
import type { Backend } from "../../worker/backend";
import { busyBox } from "../components/busy";
import { noticeBox } from "../components/notice";
import { LatestWork, SessionElement } from "../element";
import { currentHref, onNavigation } from "../navigation";
import { session } from "../session";
import { plural } from "../text";
import "./drop-target";
import "./import-reports";
import "./loupe-app.css";
import "./top-bar";
import { bodyClasses, loadView, renderView, titleOf, type View } from "./views";

/** The whole app: it shows the page that the address names, keeping the old one until the new is ready. */
@customElement("loupe-app")
export class LoupeApp extends SessionElement {
  @state() private view: View | undefined;
  @state() private loading: Progress | undefined;
  /** The address that `view` is for. */
  @state() private href = "/";
  private shownBy: Backend | undefined;
  private classes: string[] = [];
  private readonly work = new LatestWork(this);

  override connectedCallback(): void {
    super.connectedCallback();
    onNavigation(() => (location.search === session.search ? void this.load() : session.open()));
    const loadOnceOpen = (): void =>
      void (session.backend && session.backend !== this.shownBy && this.load());
    session.addEventListener("change", loadOnceOpen);
    // The address may have changed while this script was loading.
    if (location.search === session.search) loadOnceOpen();
    else session.open();
  }

  private async load(): Promise<void> {
    const href = currentHref();
    const signal = this.work.begin();
    this.shownBy = session.backend;
    this.querySelector("loupe-query-page")?.stop();
    this.loading = { label: "Loading" };
    const onPart = (rows: number): void =>
      void (this.loading = { label: "Exporting", detail: plural(rows, "row") });
    const { value, problem } = await loadView(href, { signal, onPart });
    if (!this.work.isLatest(signal)) return;
    this.loading = undefined;
    // The sources are being opened again, and the page will be asked for once they are.
    if (problem && !session.backend) return;
    const isOtherPage =
      Href.parse(href).path !== Href.parse(this.href).path ||
      Href.parse(href).get("_next") !== Href.parse(this.href).get("_next");
    this.show(value ?? { kind: "error", href, problem }, href);
    if (!isOtherPage) return;
    scrollTo(0, 0);
    await this.updateComplete;
    // The link that had the focus is gone, so a keyboard would start again from the top of the window.
    if (document.activeElement === document.body) this.focusMain();
  }

  private show(view: View, href: string): void {
    [this.view, this.href] = [view, href];
    document.title = titleOf(view);
    document.body.classList.remove(...this.classes);
    document.body.classList.add(...(this.classes = bodyClasses(view)));
  }

  private focusMain(): void {
    this.querySelector("main")!.focus({ preventScroll: true });
  }

  override render(): TemplateResult {
    const { notices, progress, backend, opened } = session;
    const opening = progress ?? (backend ? undefined : { label: "Opening" });
    const busy = opening
      ? busyBox(opening, () => session.cancel())
      : this.loading && busyBox(this.loading, () => this.work.cancel());
    return html`<button class="skip-link" @click=${this.focusMain}>Skip to the content</button>
      <loupe-top-bar .href=${this.href} .isStart=${!this.view || this.view.kind === "start"}></loupe-top-bar>
      <main tabindex="-1" aria-busy=${Boolean(busy)}>
        <div class="notices">
          ${notices.map((notice) => noticeBox(notice, () => session.dismiss(notice)))}
          ${opened.reports.length > 0 ? html`<loupe-import-reports .reports=${opened.reports}></loupe-import-reports>` : nothing}
        </div>
        ${this.view ? renderView(this.view) : nothing}
      </main>
      <div class=${this.view ? "floating" : "first-wait"}>${busy ?? nothing}</div>
      <loupe-drop-target></loupe-drop-target>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-app": LoupeApp;
  }
}
