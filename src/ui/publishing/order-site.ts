import { proxy, type Remote } from "comlink";
import { unwrap, type Outcome } from "../../core/errors";
import type { MadeSite, SiteOrder } from "../../publishing/in-browser/make-site";
import type { Reporter } from "../../sources/files/library";
import { shownOf } from "../../sources/open-database";
import { releaseIn } from "../../sources/published/usable-answers";
import type { PublishingApi } from "../../worker";
import { Thread } from "../../worker/thread";
import type { Running } from "../session/session";
import { SITE_BASE } from "../site-address";
import { withDetails, type Details, type Plan } from "./plan";

/** Makes the site on a worker of its own, which is then ended, to cancel it or to give its memory back. */
export async function orderSite(
  { opened }: Running,
  plan: Plan,
  details: Details,
  reporter: Reporter,
): Promise<MadeSite> {
  const { signal } = reporter;
  const databases: SiteOrder["databases"] = [];
  for (const database of opened.databases.filter(({ source }) => plan.databases.includes(source.name))) {
    const { blob } = shownOf(database) ?? (await database.downloadAll!(reporter));
    databases.push({ name: database.source.name, blob });
  }
  signal.throwIfAborted();
  const order: SiteOrder = {
    base: SITE_BASE.href,
    release: releaseIn(document.head.innerHTML),
    databases,
    config: withDetails(plan.config, details),
    files: plan.files,
    siteUrl: details.address || undefined,
  };
  const thread = Thread.take();
  signal.addEventListener("abort", () => thread.end());
  const onProgress = proxy((label: string, fraction?: number) => reporter.progress({ label, fraction }));
  const api = thread.api as unknown as Remote<PublishingApi>;
  try {
    await thread.whileAlive(thread.started);
    return unwrap(await thread.whileAlive<Outcome<MadeSite>>(api.makeSite(order, onProgress)));
  } finally {
    thread.end();
  }
}
