import { profileUrl, withScheme } from "./addresses";
import { keepAttempt } from "./attempt";
import { discover } from "./discovery";
import { challengeFor, randomSecret } from "./pkce";
import type { PrivateHost } from "./settings";

export interface SignInRequest {
  typed: string;
  appUrl: string;
  next: string;
  privateHost?: PrivateHost;
}

/** Finds the visitor's server, and gives the address there to send them to. */
export async function beginSignIn({ typed, appUrl, next, privateHost }: SignInRequest): Promise<string> {
  if (!isSecureContext) throw new Error("Signing in needs https. Open this site at an https:// address.");
  const me = profileUrl(withScheme(typed), appUrl);
  const discovery = await discover(me, appUrl);
  if (privateHost && !discovery.server.tokenEndpoint)
    throw new Error(
      `${me} names no token endpoint, so it cannot give a token for ${privateHost.origin}. Add one to your IndieAuth server.`,
    );

  const { search } = location;
  // The query string may be what switched this plugin on. It is kept from the server, as it can name private files.
  const redirectUri = search ? `${appUrl}?install=datasette-indieauth` : appUrl;
  const [state, verifier] = [randomSecret(), randomSecret()];
  const parameters = {
    response_type: "code",
    client_id: appUrl,
    redirect_uri: redirectUri,
    state,
    code_challenge: await challengeFor(verifier),
    code_challenge_method: "S256",
    scope: privateHost?.scope ?? "profile",
    me,
  };
  keepAttempt(
    { ...discovery, me, state, verifier, redirectUri, search, next, privateHost: privateHost?.origin },
    appUrl,
  );
  const destination = new URL(discovery.server.authorizationEndpoint);
  for (const [name, value] of Object.entries(parameters)) destination.searchParams.set(name, value);
  return destination.href;
}
