import { own } from "../../core/config/lookup";
import { Href } from "../../core/addresses/href";
import type { QueryPage } from "../../core/pages/query-page";
import { navigate } from "../navigation";
import { session } from "../session/session";
import { isSafeUrl } from "../widgets/text";
import { post } from "../session/post";

/** Submits a canned query that writes, shows its message, and follows its redirect. */
export async function submitWrite(
  { href, database, canned }: QueryPage,
  params: Record<string, string>,
  signal: AbortSignal,
): Promise<void> {
  const answer = await post(Href.parse(href).path, new URLSearchParams(params), signal);
  const { ok, message, error, redirect } = answer ?? {
    ok: false,
    message: "The write was cancelled, and nothing was changed.",
  };
  if (redirect && isSafeUrl(redirect)) {
    // Only the site's own config may send the visitor to another site.
    const trustedQuery = own(
      own(session.dispatcher?.environment.trustedConfig.databases, database)?.queries,
      canned!.name,
    );
    if ([trustedQuery?.on_success_redirect, trustedQuery?.on_error_redirect].includes(redirect))
      return location.assign(redirect);
  }
  if (redirect?.startsWith("/")) navigate(redirect);
  session.notify({ level: ok ? "info" : "error", text: message ?? error ?? "", isPassing: true });
}
