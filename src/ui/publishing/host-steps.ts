import { html, nothing, type TemplateResult } from "lit";
import { formatCount } from "../../common/counts";
import { saveBlob } from "../../common/save-blob";
import { HOST_LIMITS, PAGES_ACTIONS } from "../../publishing/hosts";
import type { MadeSite } from "../../publishing/in-browser/make-site";
import { formatBytes } from "../../sources/notices";
import { noticeBox } from "../widgets/notice";

export const ZIP_NAME = "site.zip";
const { gitHub, cloudflare, netlify } = HOST_LIMITS;
/** A little under GitHub's limit, and a round number. */
const PIECE_BYTES = 24e6;

/** A site has several times the files that GitHub takes at once, so it is uploaded as a zip and unpacked there. */
export const UNZIPPING_WORKFLOW = `name: Publish the site
on: [push, workflow_dispatch]
permissions: { contents: read, pages: write, id-token: write }
jobs:
  publish:
    if: github.ref_name == github.event.repository.default_branch
    concurrency: pages
    runs-on: ubuntu-latest
    environment: github-pages
    steps:
      - uses: ${PAGES_ACTIONS.checkout}
      - run: cat *.zip* > /tmp/whole.zip && unzip -q /tmp/whole.zip -d _site
      - uses: ${PAGES_ACTIONS.upload}
        with: { path: _site, include-hidden-files: true }
      - uses: ${PAGES_ACTIONS.deploy}
`;

const outside = (href: string, text: string): TemplateResult =>
  html`<a href=${href} target="_blank" rel="noopener noreferrer">${text}</a>`;

const caution = (text: string | false | undefined): unknown =>
  text ? noticeBox({ level: "warning", text }) : nothing;

function pieces(zip: Blob): TemplateResult {
  const buttons = Array.from({ length: Math.ceil(zip.size / PIECE_BYTES) }, (_, i) => {
    const name = `${ZIP_NAME}.${String(i + 1).padStart(3, "0")}`;
    const save = (): void => saveBlob(zip.slice(i * PIECE_BYTES, (i + 1) * PIECE_BYTES), name);
    return html`<button type="button" @click=${save}>${name}</button>`;
  });
  return html`<p>This zip is over 25 MiB, so download these pieces, and upload them all in its place.</p>
    <div class="cluster" role="group" aria-label="Pieces of the zip">${buttons}</div>`;
}

async function copyWorkflow({ currentTarget }: Event): Promise<void> {
  const button = currentTarget as HTMLElement;
  getSelection()?.selectAllChildren(button.previousElementSibling!);
  try {
    await navigator.clipboard.writeText(UNZIPPING_WORKFLOW);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Selected: copy it with the keyboard";
  }
}

function onGitHub(made: MadeSite | undefined): TemplateResult {
  return html`<p class="soft">
      From a browser, GitHub takes ${gitHub.files} files at a time, of up to 25 MiB each. A site has more
      files than that, so you upload the zip itself and GitHub unpacks it.
    </p>
    ${caution(made && made.bytes > gitHub.siteBytes && "This site is over GitHub Pages' limit of 1 GB. Leave some tables out.")}
    <ol>
      <li>
        ${outside("https://github.com/new", "Make a new repository")}. Choose <b>Public</b>, and add a README.
      </li>
      <li>Open its <b>Settings</b>, then <b>Pages</b>. Under <b>Source</b>, choose <b>GitHub Actions</b>.</li>
      <li>
        On its <b>Code</b> tab, choose <b>Add file</b>, then <b>Upload files</b>. Drop in
        <code>${ZIP_NAME}</code>, still zipped, and choose <b>Commit changes</b>.
        ${made && made.zip.size > gitHub.fileBytes ? pieces(made.zip) : nothing}
      </li>
      <li>
        Choose <b>Add file</b>, then <b>Create new file</b>. Name it <code>.github/workflows/site.yml</code>,
        paste this in, and commit it.
        <pre class="code-block" tabindex="0">${UNZIPPING_WORKFLOW}</pre>
        <button type="button" aria-live="polite" @click=${copyWorkflow}>Copy</button>
      </li>
      <li>In a minute or two, the site is at <code>https://YOU.github.io/REPOSITORY/</code>.</li>
    </ol>
    <p class="soft">
      To update it, delete the old zip there and upload the new one. The repository's history keeps every zip,
      so to take data back you must delete the repository.
    </p>`;
}

function onCloudflare(made: MadeSite | undefined): TemplateResult {
  const isOver = made && (made.files > cloudflare.files || made.largestFileBytes > cloudflare.fileBytes);
  return html`<p class="soft">
      From a browser, it takes ${formatCount(cloudflare.files)} files of up to 25 MiB each.
    </p>
    ${caution(isOver && `This site has ${formatCount(made.files)} files, of up to ${formatBytes(made.largestFileBytes)}, which is too much. Use GitHub Pages, or leave some tables out.`)}
    <ol>
      <li>
        In ${outside("https://dash.cloudflare.com/", "Cloudflare's dashboard")}, open
        <b>Workers &amp; Pages</b>.
      </li>
      <li>Choose <b>Create application</b>, then <b>Pages</b>, then <b>Use direct upload</b>.</li>
      <li>Name the project, drop in <code>${ZIP_NAME}</code>, and choose <b>Deploy site</b>.</li>
    </ol>`;
}

function onNetlify(made: MadeSite | undefined): TemplateResult {
  const isOver = made && (made.bytes > netlify.siteBytes || made.largestFileBytes > netlify.fileBytes);
  return html`<p class="soft">It works best for a site under 50 MB, with no file over 10 MB.</p>
    ${caution(isOver && `This site is ${formatBytes(made.bytes)}, so its upload may stick. Use another host if it does.`)}
    <ol>
      <li>Unzip <code>${ZIP_NAME}</code>.</li>
      <li>
        Sign in to ${outside("https://app.netlify.com/drop", "Netlify Drop")}, and drop in the folder that
        holds <code>index.html</code>.
      </li>
    </ol>`;
}

/** How to put the zip on the web with no terminal. Once it is made, they say where it will not fit. */
export function hostSteps(made: MadeSite | undefined): TemplateResult {
  const elsewhere = html`<p>
    Unzip it, and upload all that is in it to any folder of any static host. It needs no server code and no
    special headers. Its one hidden file, <code>.nojekyll</code>, matters only on GitHub Pages.
  </p>`;
  const hosts = [
    ["GitHub Pages", onGitHub(made)],
    ["Cloudflare Pages", onCloudflare(made)],
    ["Netlify", onNetlify(made)],
    ["Another host", elsewhere],
  ] as const;
  return html`${hosts.map(
    ([name, steps], i) =>
      html`<details class="host-steps" ?open=${i === 0}>
        <summary>${name}</summary>
        <div class="stack">${steps}</div>
      </details>`,
  )}`;
}
