import { html, nothing, type TemplateResult } from "lit";
import { customElement, state } from "lit/decorators.js";
import { plural } from "../../common/counts";
import { Href } from "../../core/addresses/href";
import type { Dispatcher } from "../../dispatch/dispatcher";
import type { Progress } from "../../sources/notices";
import { tokenInAddress } from "../session/identity";
import { currentRealPage, still, removeStill } from "../site-address";
import { busyBox } from "../widgets/busy";
import { afterPaint, LatestWork, SessionElement } from "../widgets/element";
import { currentHref, onNavigation } from "../navigation";
import { openSession } from "../opening/opening";
import { session } from "../session/session";
import { onCopyAnnounced } from "../session/announcements";
import "./drop-target";
import { later } from "../widgets/later";
import { isEmbedded } from "./embedded";
import { loadView, type Shown } from "./load-view";
import "./loupe-app.css";
import { noticeArea } from "./notice-area";
import "./top-bar";
import { bodyClasses, titleOf } from "./views";
import type { View } from "../pages/view";

const loadPreview = (): Promise<typeof import("../importing/import-preview")> =>
  import("../importing/import-preview");

const takingOver = still?.isConnected && import("./take-over").catch(() => undefined);

function showsData(view: View): boolean {
  return view.kind === "query"
    ? !view.canned?.writes
    : ["table", "row", "database", "instance", "schema", "report", "embed"].includes(view.kind);
}

/** The whole app: it shows the page that the address names, keeping the old one until the new is ready. */
@customElement("loupe-app")
export class LoupeApp extends SessionElement {
  @state() private shown: Shown | undefined;
  @state() private loading: Progress | undefined;
  /** The address that `shown` is for. */
  @state() private href = "/";
  private shownBy: Dispatcher | undefined;
  /** The data changed while a page was loading, so that page may be from before the change. */
  private missedWrite = false;
  private classes = still ? [...document.body.classList] : [];
  private preview: Progress["preview"];
  private readonly work = new LatestWork(this);

  override connectedCallback(): void {
    super.connectedCallback();
    const follow = (): void => {
      session.dismiss(({ isPassing }) => isPassing);
      if (location.search !== session.search || tokenInAddress() !== undefined) openSession();
      else if (session.dispatcher) void this.load();
    };
    onNavigation(follow);
    session.addEventListener(
      "change",
      () => session.dispatcher && session.dispatcher !== this.shownBy && void this.load(),
    );
    session.addEventListener("data", () => this.followWrite());
    onCopyAnnounced(async (copyKey) => (await import("../writing/copies")).followCopy(copyKey));
    // The address may have changed while this script was loading.
    follow();
  }

  private followWrite(): void {
    this.missedWrite = this.loading !== undefined;
    if (!this.missedWrite && this.shown && showsData(this.shown.view)) void this.load();
  }

  private async load(): Promise<void> {
    const href = currentHref();
    this.missedWrite = false;
    const signal = this.work.begin();
    const dispatcher = (this.shownBy = session.dispatcher);
    this.querySelector("loupe-query-page")?.stop();
    this.querySelector("loupe-table-page")?.anticipate(href);
    this.loading = { label: "Loading" };
    const onPart = (rows: number): void =>
      void (this.loading = { label: "Exporting", detail: plural(rows, "row") });
    const shown = await loadView(href, { signal, onPart });
    if (!this.work.isLatest(signal)) return;
    this.loading = undefined;
    // The sources are being opened again, and the page will be asked for once they are.
    if (dispatcher !== session.dispatcher) return;
    const [before, after] = [Href.parse(this.href), Href.parse(href)];
    const wasShowing = this.shown !== undefined;
    this.show(shown, href);
    if (this.missedWrite) this.followWrite();
    if (!wasShowing || (before.path === after.path && before.get("_next") === after.get("_next"))) return;
    scrollTo(0, 0);
    await this.updateComplete;
    // The link that had the focus is gone, so a keyboard would start again from the top of the window.
    if (document.activeElement === document.body) this.focusMain();
  }

  private show(shown: Shown, href: string): void {
    const before = this.href;
    [this.shown, this.href, this.preview] = [shown, href, undefined];
    const { view, templated, onShown } = shown;
    document.title = templated?.title || currentRealPage()?.title || titleOf(view);
    document.body.classList.remove(...this.classes);
    document.body.classList.add(
      ...(this.classes = [...bodyClasses(view), ...(templated?.bodyClasses ?? [])]),
    );
    // The site's scripts must find the app's elements, and not the still's.
    if (takingOver && still?.isConnected)
      void takingOver.then((module) => (module ? module.takeOver(this) : removeStill())).then(onShown);
    else onShown?.();
    if (view.kind === "table" && (before + href).includes("_add="))
      void import("../stored/formulas").then(({ rememberFormulas }) => rememberFormulas(view, before));
    if (showsData(view) && view.kind !== "embed")
      void afterPaint()
        .then(async () => (await import("../stored/places")).rememberPlace())
        .catch(() => undefined);
  }

  private focusMain(): void {
    this.querySelector("main")!.focus({ preventScroll: true });
  }

  override render(): TemplateResult {
    const { view, drawn = nothing, templated } = this.shown ?? {};
    const opening = session.progress ?? (session.isOpening ? { label: "Opening" } : undefined);
    const busy = opening
      ? busyBox(opening, () => session.cancel())
      : this.loading && busyBox(this.loading, () => this.work.cancel());
    if (isEmbedded(view ? this.href : currentHref()))
      return html`<main tabindex="-1" aria-busy=${Boolean(busy)}>${drawn}</main>
        <div class=${view ? "floating" : "first-wait"}>${busy ?? nothing}</div>`;
    // The preview stays until the page that follows it is ready, so that the one before does not show between them.
    // An import that is open may still be being stored, and its preview must not come back then.
    const preview = (this.preview = (session.isOpening ? opening?.preview : undefined) ?? this.preview);
    // Its code is fetched while the file is still being read.
    if (opening?.label.startsWith("Importing")) loadPreview().catch(() => undefined);
    const page = templated
      ? html`<loupe-templated-page .templated=${templated} .builtIn=${drawn}></loupe-templated-page>`
      : drawn;
    const firstRows = later([preview], loadPreview, ({ importPreview }) => importPreview(preview!));
    return html`<button class="skip-link" @click=${this.focusMain}>Skip to the content</button>
      <loupe-top-bar
        .href=${this.href}
        .isCustom=${view?.kind === "custom"}
        .isStart=${!view || view.kind === "start"}
      ></loupe-top-bar>
      <main tabindex="-1" aria-busy=${Boolean(busy)}>${preview ? firstRows : [noticeArea(), page]}</main>
      <div class=${view || preview ? "floating" : "first-wait"}>${busy ?? nothing}</div>
      <loupe-drop-target></loupe-drop-target>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-app": LoupeApp;
  }
}
