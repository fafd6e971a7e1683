import { html, nothing, render, type TemplateResult } from "lit";
import type { Directory } from "./directory";

function form(directory: Directory, onAgreed: () => void): TemplateResult {
  const { lacksToken, wasTokenRefused, settings } = directory;
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const token = new FormData(event.target as HTMLFormElement).get("token") as string | null;
    directory.agree(token?.trim());
    onAgreed();
  };
  const tokenField = html`<label class="cluster">
    Your token
    <input
      name="token"
      type="password"
      required
      autocomplete="off"
      pattern=" *[!-~]+ *"
      title="A token has no spaces or accented letters."
    />
  </label>`;
  return html`<div class="notice ${wasTokenRefused ? "warning" : ""}" style="margin-top: 6px">
    <form class="notice-text cluster" @submit=${submit}>
      ${wasTokenRefused ? html`<strong role="alert">That token was refused. Check it, and try again.</strong>` : nothing}
      <p>
        Showing names sends the ids in these pages${lacksToken ? ", with your token," : ""} to
        <strong>${settings.url}</strong>.
      </p>
      ${lacksToken ? tokenField : nothing}
      <button class="primary">Show names</button>
    </form>
  </div>`;
}

/** Asks for the visitor's agreement or token. It stays empty until the page turns out to have ids to look up. */
export function promptFor(directory: Directory, hasIds: boolean, onAgreed: () => void): HTMLElement {
  const element = document.createElement("div");
  directory.onWithheld = () => void render(form(directory, onAgreed), element);
  if (hasIds && !directory.mayAsk) directory.onWithheld();
  return element;
}
