import { messageOf } from "../../../common/errors";
import type { PluginApi } from "../../public";
import { takeAttempt } from "./attempt";
import { finishSignIn } from "./finish";

export const SIGN_IN_PATH = "/-/indieauth";
const ANSWER_PARAMETERS = ["code", "state", "iss", "error", "error_description", "error_uri"];

/** It outlives the plugin's `loupe`, since a change of query string starts the site again. */
export const returnVisit: { isFinishing: boolean; failure?: { text: string; me?: string } } = {
  isFinishing: false,
};

export function signInPath(next: string): string {
  return next === "/" ? SIGN_IN_PATH : `${SIGN_IN_PATH}?${new URLSearchParams({ next })}`;
}

function showAddress(search: string, path: string): void {
  const url = new URL(location.href);
  url.search = search;
  url.hash = path;
  history.replaceState(null, "", url);
}

/** Completes a sign-in, if the address is a server's answer, and goes back to where it began. */
export async function handleReturnVisit(loupe: PluginApi): Promise<void> {
  const answer = new URLSearchParams(location.search);
  if (!answer.has("state") && !answer.has("code")) return;
  const attempt = takeAttempt(loupe.urls.base);
  const rest = new URLSearchParams([...answer].filter(([name]) => !ANSWER_PARAMETERS.includes(name)));
  const { search = rest.toString(), next = "/", me } = attempt ?? {};
  // The original sources wait until the end, because they may need the token.
  showAddress(rest.toString(), SIGN_IN_PATH);

  let path = next;
  returnVisit.isFinishing = true;
  try {
    const { actor, bearer } = await finishSignIn(answer, attempt, loupe.urls.base);
    loupe.signIn(actor, bearer);
  } catch (error) {
    returnVisit.failure = { text: messageOf(error), me };
    path = signInPath(next);
  }
  returnVisit.isFinishing = false;
  showAddress(search, path);
  loupe.navigate(path, { replace: true });
}
