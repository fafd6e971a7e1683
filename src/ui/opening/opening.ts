import { messageOf } from "../../common/errors";
import { hasViewRules } from "../../core/access/view-rules";
import type { Config } from "../../core/config/schema";
import type { Problem } from "../../core/errors";
import type { Environment } from "../../dispatch/environment";
import { Dispatcher } from "../../dispatch/dispatcher";
import { describePlugins } from "../../dispatch/start-plugins";
import { parseAddress, type Address } from "../../sources/address";
import { loadCustomisations, type Customisations } from "../../sources/config/customisations";
import { couldNotOpen, type Reporter } from "../../sources/files/library";
import type { Notice } from "../../sources/notices";
import { openAddress, type Opened } from "../../sources/open-address";
import type { DatabaseSource } from "../../sources/open-database";
import { Backend } from "../../worker/backend";
import { runImport } from "../../worker/run-import";
import { Thread } from "../../worker/thread";
import { SITE_BASE } from "../site-address";
import { isAgreed } from "./consent";
import { bearerHeaders, signInAs, takeTokenFromAddress } from "../session/identity";
import { readSiteFor, type SiteAsSeen } from "./read-site";
import { keepFiles } from "./keep-files";
import { currentHref, navigate } from "../navigation";
import { library } from "../session/services";
import { NOTHING, session, type Running } from "../session/session";

const LEAST_MS_BETWEEN_REOPENINGS = 3000;
const UNCUSTOMISED: Customisations = { plugins: [], css: [], js: [], templates: [] };
const REOPENED: Problem = {
  status: 499,
  cause: "cancelled",
  message: "Cancelled, because this tab opened its files again. Ask again.",
};

let reopenedAt = -Infinity;

/** Opens what the page's address names, in place of what is open. */
export function openSession(notices: Notice[] = []): void {
  const token = takeTokenFromAddress();
  session.running?.dispatcher.retire(REOPENED);
  session.running?.backend.close();
  session.beginOpening(location.search, notices);
  const address = parseAddress(location.search, SITE_BASE.href);
  session.awaitSources(session.withProgress((reporter) => openSources(address, token, reporter)));
}

async function openSources(address: Address, token: string | undefined, reporter: Reporter): Promise<void> {
  const { signal } = reporter;
  if (address.inputs.length > 0) Thread.warmUp();
  const seen = readSiteFor(token, reporter);
  void seen.then(({ databases }) => databases.length > 0 && Thread.warmUp());
  let running: Running | undefined;
  try {
    const base = SITE_BASE.href;
    const opened = await openAddress(address, {
      library,
      reporter,
      runImport,
      base,
      site: seen,
      headersFor: bearerHeaders,
    });
    const own = { name: "this site", base, config: (await seen).config };
    const linked = [
      { name: "This link", base, config: { install: address.install } },
      ...opened.linkedConfigs,
    ];
    const customisations = await loadCustomisations(own, linked, {
      library,
      reporter,
      isAgreed: (name, urls) => isAgreed(name, urls, openSession),
    });
    running = start(opened, customisations, address, await seen);
    await leaveOutUnreadable(running, reporter);
    await running.dispatcher.start(currentHref());
    await keepFiles(running.opened, true);
    signal.throwIfAborted();
  } catch (error) {
    running?.backend.close();
    if (!session.isLatest(signal)) throw error;
    const text = signal.aborted ? "Opening was cancelled." : `Loupe could not start: ${messageOf(error)}`;
    session.notify({
      level: signal.aborted ? "info" : "error",
      text,
      action: { label: "Try again", run: () => openSession() },
    });
    running = start(NOTHING, UNCUSTOMISED, address, { config: {}, databases: [], actor: null });
  }
  warnOfMereHiding(running);
  session.finishOpening(running);
  await keepFiles(running.opened, false);
  if (!session.hasDatabases && address.inputs.some((input) => input.kind === "dropped" || !input.isConfig)) {
    const causes = [
      ...session.notices.map(({ text }) => text),
      ...running.opened.reports.flatMap(({ error }) => error ?? []),
    ];
    throw new Error(causes.join(" ") || "No database was opened.");
  }
}

function start(
  opened: Opened,
  customisations: Customisations,
  { memory, links }: Address,
  seen: SiteAsSeen,
): Running {
  const { config } = opened;
  const databases = opened.databases.map(({ source }) => source);
  const plugins = describePlugins(
    customisations.plugins,
    databases.map(({ name }) => name),
    config,
    seen.config,
  );
  const backend = new Backend({ databases, config, memory, links, actor: seen.actor, ...plugins }, Thread, {
    onFetched: (bytes) => session.countFetched(bytes),
    onPluginFailure: (text) => session.notify({ level: "error", text }),
    onChanged: () => reopenChanged(),
  });
  const dispatcher = new Dispatcher(
    backend,
    customisations.plugins,
    environmentOf(seen.config, () => running),
  );
  const running: Running = {
    opened,
    backend,
    dispatcher,
    customisations,
    manifest: seen.manifest,
    needsSecondEngine: false,
  };
  return running;
}

function environmentOf(trustedConfig: Config, running: () => Running): Environment {
  return {
    baseUrl: SITE_BASE.href,
    trustedConfig,
    notify: session.notify,
    navigate,
    headers: () => ({
      "user-agent": navigator.userAgent,
      "accept-language": navigator.languages.join(","),
      host: location.host,
      origin: location.origin,
      cookie: document.cookie,
    }),
    signIn(actor, bearer) {
      signInAs(actor, bearer);
      void running().dispatcher.registry.trackEvent("login", actor);
      // A plugin may do this while the site is starting, which must finish first.
      void session.whenOpen().then(() => openSession());
    },
    signOut: async () => (await import("./sign-out")).signOut(openSession),
    changeDatabase: async (name, edit) => (await import("./change")).changeDatabase(running(), name, edit),
  };
}

async function leaveOutUnreadable(running: Running, reporter: Reporter): Promise<void> {
  const { backend, opened } = running;
  if (opened.databases.length === 0) return;
  const { value: checkup, problem } = await backend.check(reporter.signal);
  if (problem) throw new Error(problem.message);
  running.needsSecondEngine = checkup.needsSecondEngine;
  for (const text of checkup.caveats) reporter.notice({ level: "info", text });
  if (checkup.problems.size === 0) return;
  const databases = opened.databases.filter(({ source, file }) => {
    const unreadable = checkup.problems.get(source.name);
    if (unreadable) reporter.notice(couldNotOpen(file?.name ?? source.path, unreadable.message));
    return !unreadable;
  });
  running.opened = { ...opened, databases };
  backend.update({ databases: databases.map(({ source }) => source) });
}

function warnOfMereHiding({ opened, manifest, dispatcher }: Running): void {
  const unenforced = [
    ...opened.linkedConfigs.map(({ config }) => config),
    ...(manifest ? [] : [dispatcher.environment.trustedConfig]),
  ];
  if (!unenforced.some(hasViewRules)) return;
  const text =
    "The allow rules here only hide things: anyone can still fetch the file. To protect data, publish it with loupe publish.";
  session.notify({ level: "warning", text });
}

/** Opens the sources again, since one is no longer what was opened. @param ifSame To show if none has changed after all. */
export function reopenChanged(ifSame?: Notice): void {
  if (performance.now() - reopenedAt < LEAST_MS_BETWEEN_REOPENINGS) return ifSame && session.notify(ifSame);
  reopenedAt = performance.now();
  const remoteSources = (): DatabaseSource[] =>
    session.opened.databases.flatMap(({ source }) => ("remote" in source ? [source] : []));
  const before = remoteSources();
  const names = before.map(({ path }) => path).join(" or ");
  session.running?.dispatcher.retire({
    status: 502,
    cause: "changed",
    message: `${names} changed on its host while it was being read. Ask again to read the new version.`,
  });
  openSession();
  const { ready } = session;
  void session.whenOpen().then(() => {
    // A part that was never uploaded also leads here, and then there is no new version.
    const isSame = JSON.stringify(remoteSources()) === JSON.stringify(before);
    if (session.ready !== ready || !session.hasDatabases) return;
    if (isSame) return ifSame && session.notify(ifSame);
    const text = "The file changed on its host while it was open. This is the new version.";
    session.notify({ level: "info", text });
  });
}
