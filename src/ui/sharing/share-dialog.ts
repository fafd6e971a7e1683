import { html, nothing, type TemplateResult } from "lit";
import { escapeMarkup } from "../../common/allowed-html";
import type { Href } from "../../core/addresses/href";
import { parseAddress } from "../../sources/address";
import { link } from "../navigation";
import { queriesArePrivate } from "../session/kept-queries";
import { session } from "../session/session";
import { SITE_BASE } from "../site-address";
import { noticeBox } from "../widgets/notice";
import { openDialog } from "../widgets/open-dialog";
import { embedAddress, wholeAddress } from "./addresses";
import "./share-dialog.css";

/** Enough for a chart or ten rows, where the script is not there to fit it. */
const VIEW_HEIGHT = 520;

export interface Shared {
  href: Href;
  title: string;
  /** Whether it is a report that only this browser has. */
  isKeptHere?: boolean;
  height?: number;
}

/** Why nobody else could open the link, if that is so. */
function whyOnlyHere({ isKeptHere }: Shared): string | undefined {
  if (parseAddress(location.search, SITE_BASE.href).inputs.some(({ kind }) => kind === "dropped"))
    return "This link works only here, in this browser, because the file that you opened was never uploaded.";
  return isKeptHere
    ? "This link works only here, because the report as you see it is kept in this browser."
    : undefined;
}

function caveats(): string[] {
  const isEdited = session.opened.databases.some(({ copy }) => copy);
  return [
    ...(isEdited ? ["Others will see the data without your edits, which are kept in this browser."] : []),
    ...(queriesArePrivate() ? ["Others must sign in to see private data, and an embed cannot show it."] : []),
  ];
}

function frameHtml({ href, title, height = VIEW_HEIGHT }: Shared, fits: boolean): string {
  // As an attribute needs, and no more, so that it can still be read.
  const address = embedAddress(href).replaceAll("&", "&amp;").replaceAll('"', "%22");
  const frame = `<iframe src="${address}" title="${escapeMarkup(title)}" height="${height}" style="width: 100%; border: 0" loading="lazy" data-loupe></iframe>`;
  return fits ? `${frame}\n<script src="${SITE_BASE.href}embed.js" async></script>` : frame;
}

/** Gives a view's or a report's link, and the HTML that embeds it. */
export function openShareDialog(shared: Shared): void {
  const onlyHere = whyOnlyHere(shared);
  let [fits, news] = [true, ""];

  const copyButton = (label: string, what: string): TemplateResult => {
    const copy = async ({ currentTarget }: Event): Promise<void> => {
      const field = (currentTarget as HTMLElement).parentElement!.querySelector<HTMLInputElement>(
        "[readonly]",
      )!;
      field.select();
      try {
        await navigator.clipboard.writeText(field.value);
        news = `Copied ${what}.`;
      } catch {
        news = `The browser would not copy ${what}. It is selected, so press Ctrl+C.`;
      }
      dialog.draw(body());
    };
    return html`<button @click=${copy}>${label}</button>`;
  };
  const embedding = (): TemplateResult =>
    html`<div class="share-field">
        <label class="field"
          >HTML for your own page <textarea readonly rows="5" .value=${frameHtml(shared, fits)}></textarea>
        </label>
        ${copyButton("Copy HTML", "the HTML")}
      </div>
      <label class="cluster">
        <input type="checkbox" ?checked=${fits} @change=${() => ((fits = !fits), dialog.draw(body()))} />
        Add a small script that fits the frame's height
      </label>`;
  const publishing = (text: string): TemplateResult =>
    html`${noticeBox({ level: "warning", text })}
      <p>To give it to others, or to embed it, publish it as a site of your own.</p>
      <div>
        <a class="button primary" href=${link("/-/publish")} @click=${() => dialog.element.close()}
          >Publish…</a
        >
      </div>`;
  const body = (): TemplateResult =>
    html`${onlyHere ? publishing(onlyHere) : caveats().map((text) => noticeBox({ level: "warning", text }))}
      <div class="share-field">
        <label class="field">Link <input readonly .value=${wholeAddress(shared.href)} /></label>
        ${copyButton("Copy link", "the link")}
      </div>
      ${onlyHere ? nothing : embedding()}
      <p class="soft share-news" role="status">${news}</p>`;

  const dialog = openDialog("Share", body());
}
