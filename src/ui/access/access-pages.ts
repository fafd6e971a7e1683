import { html, nothing, type TemplateResult } from "lit";
import { until } from "lit/directives/until.js";
import { messageOf } from "../../common/errors";
import { Href } from "../../core/addresses/href";
import { formValues } from "../widgets/forms";
import { link, navigate } from "../navigation";
import { openSession } from "../opening/opening";
import { library } from "../session/services";
import { session } from "../session/session";
import { actorName } from "../widgets/text";
import { signOut } from "../opening/sign-out";
import { tokenForm } from "./token-form";
import { unlock } from "../opening/unlock";

const HOW_TO_SIGN_IN =
  "Paste the token that the site's owner gave you. It decrypts your data here, and is sent nowhere.";

/** @param next Where to go once signed in. */
export function loginForm(next: string): TemplateResult {
  const lock = session.running?.manifest?.lock;
  if (!lock) return html`<p class="soft">Nothing on this site takes a token.</p>`;
  return tokenForm("Token", async (token, keep) => {
    try {
      await unlock(token, lock, keep);
    } catch (error) {
      return session.notify({ level: "error", text: messageOf(error), isPassing: true });
    }
    openSession();
    navigate(next, { replace: true });
    const dispatcher = await session.whenOpen();
    await dispatcher.registry.trackEvent("login", dispatcher.actor);
  });
}

export function loginPage(href: Href): TemplateResult {
  const next = href.get("next") ?? "/";
  return html`<div class="page narrow">
    <h1>Sign in</h1>
    ${session.running?.manifest?.lock ? html`<p class="soft">${HOW_TO_SIGN_IN}</p>` : nothing}
    ${loginForm(next.startsWith("/") ? next : "/")}
  </div>`;
}

export function logoutPage(): TemplateResult {
  const actor = session.dispatcher?.actor;
  const changed = library.store.list().then(
    (files) => files.filter(({ role, isPrivate }) => role === "copy" && isPrivate).map(({ name }) => name),
    () => [],
  );
  const warning = (names: string[]): unknown =>
    names.length > 0
      ? html`<p>
          <strong>Your changes to ${names.join(", ")} will be removed too.</strong>
          <a href=${link("/-/storage")}>Download them first.</a>
        </p>`
      : nothing;
  return html`<div class="page narrow">
    <h1>Log out</h1>
    <p>
      ${actor ? `You are signed in as ${actorName(actor)}.` : nothing} Logging out forgets your tokens, and
      removes private data from this device.
    </p>
    ${until(
      changed.then(
        (names) =>
          html`${warning(names)}
            <div><button class="primary" @click=${() => signOut(openSession)}>Log out</button></div>`,
      ),
    )}
  </div>`;
}

/** Tries an `allow` block on an actor. `json` is the last try's. */
export function allowDebugForm(json: string): TemplateResult {
  const tried = JSON.parse(json) as Record<string, unknown>;
  const submit = (event: Event): void =>
    navigate(new Href("/-/allow-debug", Object.entries(formValues(event))));
  const field = (name: string, label: string): TemplateResult =>
    html`<label class="field"
      >${label}<textarea
        name=${name}
        rows="4"
        spellcheck="false"
        .value=${JSON.stringify(tried[name], null, 2)}
      ></textarea>
    </label>`;
  return html`<div class="page narrow">
    <h1>Try an allow block</h1>
    <form class="stack" @submit=${submit}>
      ${field("allow", "Allow block")} ${field("actor", "Actor")}
      <div class="cluster">
        <button class="primary">Try it</button
        ><strong role="status">Result: ${tried.result ? "allow" : "deny"}</strong>
      </div>
    </form>
  </div>`;
}
