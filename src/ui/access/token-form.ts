import { html, type TemplateResult } from "lit";
import { formValues } from "../widgets/forms";
import { openSession } from "../opening/opening";
import { session } from "../session/session";
import { addBearer, updateIdentity } from "../session/identity";

export function tokenForm(label: string, use: (token: string, keep: boolean) => unknown): TemplateResult {
  const submit = async (event: Event): Promise<void> => {
    const button = (event.currentTarget as HTMLElement).querySelector("button")!;
    const { token = "", keep } = formValues(event);
    session.dismiss(({ isPassing }) => isPassing);
    button.disabled = true;
    await use(token.trim(), keep !== undefined);
    button.disabled = false;
  };
  return html`<form class="stack token-form" @submit=${submit}>
    <label class="field">${label}<input name="token" type="password" autocomplete="off" required /></label>
    <label><input type="checkbox" name="keep" /> Keep private data on this device, until I log out</label>
    <div><button class="primary">Sign in</button></div>
  </form>`;
}

/** For a host that has answered 401 or 403. */
export function bearerForm(origin: string): TemplateResult {
  return tokenForm(`A token for ${origin}, which is sent there and nowhere else`, (token, keep) => {
    if (!/^[!-~]+$/.test(token))
      return session.notify({
        level: "error",
        text: "A token has no spaces or accents. Copy it again.",
        isPassing: true,
      });
    addBearer(origin, token);
    if (keep) updateIdentity({ keepsPrivate: true });
    openSession();
  });
}
