import { html, nothing, render, type TemplateResult } from "lit";
import { messageOf } from "../../../common/errors";
import type { PluginApi } from "../../public";
import { beginSignIn } from "./begin";
import { returnVisit, SIGN_IN_PATH } from "./return-visit";
import { privateHostOf, type PrivateHost } from "./settings";

export interface FormOptions {
  loupe: PluginApi;
  /** The Datasette path to go to once signed in. */
  next: string;
  /** Whether the site itself names the private host. */
  isHostTrusted: boolean;
}

function stack(content: unknown = nothing): HTMLElement {
  const element = document.createElement("div");
  element.className = "stack";
  element.style.maxWidth = "560px";
  render(content, element);
  return element;
}

function errorNotice(text: string): TemplateResult {
  return html`<div class="notice error" role="alert"><p class="notice-text">${text}</p></div>`;
}

function tokenTerms({ origin, scope }: PrivateHost, isTrusted: boolean): TemplateResult {
  const terms = html`<p>
    Your server will be asked for an access token with the scope <code>${scope}</code>. The token goes to
    <strong>${origin}</strong> alone, which can then act as you within that scope.
  </p>`;
  if (isTrusted) return terms;
  return html`<div class="notice warning">
    <div class="notice-text stack">
      ${terms}
      <p>That host was named by the link that you followed, not by this site.</p>
      <label><input type="checkbox" required /> Give my token to ${origin}</label>
    </div>
  </div>`;
}

function signInForm({ loupe, next, isHostTrusted }: FormOptions): HTMLElement {
  const appUrl = loupe.urls.base;
  let privateHost: PrivateHost | undefined;
  try {
    privateHost = privateHostOf(loupe.config(), appUrl);
  } catch (error) {
    return stack(errorNotice(messageOf(error)));
  }
  const element = stack();
  const { failure } = returnVisit;
  let isBusy = false;

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (isBusy) return;
    const typed = new FormData(event.target as HTMLFormElement).get("me") as string;
    let problem: string | undefined;
    isBusy = true;
    draw();
    try {
      const destination = await beginSignIn({ typed, appUrl, next, privateHost });
      // The visitor may have gone to another page in the meantime.
      if (element.isConnected) location.assign(destination);
    } catch (error) {
      problem = messageOf(error);
    }
    isBusy = false;
    draw(problem);
  }

  function draw(problem?: string): void {
    const form = html`<form class="stack" @submit=${submit}>
      ${problem ? errorNotice(problem) : nothing}
      <label class="field">
        Your web address
        <input
          name="me"
          required
          inputmode="url"
          autocomplete="url"
          autocapitalize="none"
          spellcheck="false"
          placeholder="example.com"
          value=${failure?.me ?? ""}
        />
      </label>
      ${privateHost ? tokenTerms(privateHost, isHostTrusted) : nothing}
      <div class="cluster">
        <button class="primary">Sign in with this address</button>
        <span class="soft" role="status">${isBusy ? "Looking for your server…" : ""}</span>
      </div>
    </form>`;
    render(form, element);
  }

  draw(failure && `The sign-in failed. ${failure.text}`);
  return element;
}

function signedInAs({ actor, urls }: PluginApi): unknown {
  if (typeof actor?.me !== "string") return nothing;
  return html`<p>
    You are signed in as <strong>${actor.me}</strong>. <a href=${urls.link("/-/logout")}>Log out</a>
  </p>`;
}

export function signInPage(options: FormOptions, leaving: AbortSignal): HTMLElement {
  if (returnVisit.isFinishing) return stack(html`<p role="status">Checking your server's answer…</p>`);
  const { failure } = returnVisit;
  // The page is also left when the site starts again, and must then show the failure once more.
  leaving.addEventListener("abort", () => {
    if (returnVisit.failure === failure && !location.hash.startsWith(options.loupe.urls.link(SIGN_IN_PATH)))
      returnVisit.failure = undefined;
  });
  return stack(
    html`${signedInAs(options.loupe)}
      <p class="soft">
        Sign in with a site of your own that supports IndieAuth. It tells this page who you are, and unlocks
        no encrypted data.
      </p>
      ${signInForm(options)}`,
  );
}

export function restrictedPage(options: FormOptions): HTMLElement {
  const { loupe } = options;
  return stack(
    html`${signedInAs(loupe)}
      <p>
        This site shows its pages only to the addresses that its owner has listed.
        ${loupe.actor ? "Yours is not one: ask the owner, or sign in with another." : "Sign in with yours."}
      </p>
      ${signInForm(options)}
      <p class="soft">
        This only hides the pages: anyone can still fetch the site's files. Signing in unlocks no encrypted
        data.
      </p>`,
  );
}
