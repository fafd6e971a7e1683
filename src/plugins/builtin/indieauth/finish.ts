import { isRecord } from "../../../common/is-record";
import { displayOf, profileUrl } from "./addresses";
import type { Attempt } from "./attempt";
import { discover } from "./discovery";
import { fieldsOf, request, type Fields } from "./request";

export interface SignedIn {
  actor: Fields;
  bearer?: { origin: string; token: string };
}

/** An OAuth error response in words. */
function refusalOf({ error, error_description: description }: Fields): string | undefined {
  if (typeof error !== "string") return undefined;
  return typeof description === "string" && description ? `${error} (${description})` : error;
}

/** Nothing in the answer is believed, not even an error, until its state and issuer are right. */
function codeFrom(answer: URLSearchParams, { state, server: { issuer } }: Attempt): string {
  if (answer.get("state") !== state)
    throw new Error("The answer's state is not that of the sign-in begun in this tab. Sign in again.");
  if (issuer !== undefined && answer.get("iss") !== issuer)
    throw new Error(
      `The answer's iss is ${answer.get("iss") ?? "missing"}, but your server is ${issuer}. Sign in again, and tell its owner if this recurs.`,
    );
  const refusal = refusalOf(Object.fromEntries(answer));
  if (refusal) throw new Error(`Your server did not approve the sign-in: ${refusal}. You can try again.`);
  const code = answer.get("code");
  if (!code) throw new Error("Your server's answer has no code. Sign in again.");
  return code;
}

async function redeem(code: string, attempt: Attempt, appUrl: string): Promise<Fields & { me: string }> {
  const { server, privateHost, redirectUri, verifier } = attempt;
  const [role, url] = privateHost
    ? ["Your token endpoint", server.tokenEndpoint!]
    : ["Your authorization endpoint", server.authorizationEndpoint];
  const response = await request(role, url, {
    method: "POST",
    // A redirect would take the code and its verifier to an address that nothing has checked.
    redirect: "manual",
    headers: { accept: "application/json" },
    body: new URLSearchParams({
      grant_type: "authorization_code",
      code,
      client_id: appUrl,
      redirect_uri: redirectUri,
      code_verifier: verifier,
    }),
  });
  if (response.type === "opaqueredirect")
    throw new Error(`${role}, ${url}, redirects elsewhere. Your site must name its final address.`);
  const fields = await fieldsOf(response);
  const refusal = refusalOf(fields) ?? (response.ok ? undefined : `status ${response.status}`);
  if (refusal) throw new Error(`${role}, ${url}, refused the code: ${refusal}. Sign in again.`);
  if (typeof fields.me !== "string")
    throw new Error(`${role}, ${url}, did not answer with JSON that has a "me". Its owner must fix that.`);
  return { ...fields, me: fields.me };
}

/** A server may speak only for the addresses that name it. */
async function confirmServer(me: string, attempt: Attempt, appUrl: string): Promise<void> {
  if (me === attempt.me || me === attempt.finalUrl) return;
  const refuse = (endpoint: string): Error =>
    new Error(
      `Your server says that you are ${me}, but that page names another ${endpoint}. If it is yours, sign in with that address.`,
    );
  const { server } = await discover(me, appUrl);
  if (server.authorizationEndpoint !== attempt.server.authorizationEndpoint)
    throw refuse("authorization endpoint");
  // Any page can name someone else's authorization endpoint beside a token endpoint of its own.
  if (attempt.privateHost && server.tokenEndpoint !== attempt.server.tokenEndpoint)
    throw refuse("token endpoint");
}

/** A profile is whatever the server cares to say, so it cannot supply what identifies an actor. */
export function actorFor(me: string, profile: unknown): Fields {
  const fields = Object.entries(isRecord(profile) ? profile : {});
  const extras = fields.filter(([name]) => !["me", "display", "id"].includes(name));
  return { me, display: displayOf(me), ...Object.fromEntries(extras) };
}

export async function finishSignIn(
  answer: URLSearchParams,
  attempt: Attempt | undefined,
  appUrl: string,
): Promise<SignedIn> {
  if (!attempt)
    throw new Error("This sign-in has been used already, or was begun in another tab. Sign in again.");
  const granted = await redeem(codeFrom(answer, attempt), attempt, appUrl);
  const me = profileUrl(granted.me, appUrl);
  await confirmServer(me, attempt, appUrl);
  const actor = actorFor(me, granted.profile);
  const origin = attempt.privateHost;
  if (!origin) return { actor };
  const { access_token: token, token_type: type = "bearer" } = granted;
  if (typeof token !== "string" || !/^[!-~]+$/.test(token) || String(type).toLowerCase() !== "bearer")
    throw new Error(
      `Your server gave no bearer token for ${origin}. Sign in again, and grant what is asked.`,
    );
  return { actor, bearer: { origin, token } };
}
