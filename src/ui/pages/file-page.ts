import { html, nothing, type TemplateResult } from "lit";
import type { Outcome } from "../../core/errors";
import { indentJson } from "../../core/formats/json-text";
import type { Reply } from "../../core/formats/reply";
import type { Href } from "../../core/addresses/href";
import { tildeDecode } from "../../core/addresses/tilde";
import { formatBytes } from "../../sources/notices";
import type { CallOptions } from "../../worker/lane";
import { ask } from "../session/api";
import { icon } from "../widgets/icons";
import { link } from "../navigation";
import { saveReply } from "../widgets/save";

const PREVIEW_BYTES = 100_000;
const FORMAT_ARGUMENTS = [
  "_shape",
  "_nl",
  "_dl",
  "_stream",
  "_safe",
  "_header",
  "_extra",
  "_blob_column",
  "_blob_hash",
];

/** An address with an extension: JSON, CSV, a BLOB or the database itself. */
export interface FilePage {
  kind: "file";
  name: string;
  reply: Reply;
  size: number;
  preview: string | undefined;
  pageHref: string;
}

/** @param known The reply, where a plugin's route has already given it. */
export async function loadFilePage(
  href: Href,
  options: CallOptions<number>,
  known?: Reply,
): Promise<Outcome<FilePage>> {
  const { value: reply, problem }: Outcome<Reply> = known
    ? { value: known }
    : await ask(href.toString(), options);
  if (problem) return { problem };
  const body = new Blob([reply.body]);
  const type = reply.headers["content-type"] ?? "";
  const text = /^text\/|json|xml/.test(type) ? await body.slice(0, PREVIEW_BYTES).text() : undefined;
  const name = tildeDecode(href.path.split("/").at(-1)!).replace(/^\./, "index.");
  if (reply.headers["content-disposition"]) saveReply(reply, name);
  const pageHref = href
    .without(...FORMAT_ARGUMENTS)
    .toString()
    .replace(/\.\w+(?=\?|$)/, "");
  const preview = text && type.includes("json") ? indentJson(text) : text;
  return { value: { kind: "file", name, reply, size: body.size, preview, pageHref } };
}

export function filePage({ name, reply, size, preview, pageHref }: FilePage): TemplateResult {
  const isCut = preview !== undefined && size > PREVIEW_BYTES;
  return html`<div class="page narrow">
    <header class="cluster">
      <h1>${name}</h1>
      <span class="soft">${formatBytes(size)}</span>
      <div class="cluster push">
        <a class="button" href=${link(pageHref)}>Back to the page</a>
        <button class="primary" @click=${() => saveReply(reply, name)}>${icon("download")}Download</button>
      </div>
    </header>
    ${isCut ? html`<p class="soft">This is the first ${formatBytes(PREVIEW_BYTES)}. The download has it all.</p>` : nothing}
    ${preview === undefined ? html`<p class="soft">The download has started.</p>` : html`<pre class="code-block">${preview}</pre>`}
  </div>`;
}
