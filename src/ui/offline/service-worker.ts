/** Written in by the build: see src/tools/service-worker-plugin.ts. Paths are relative to the site. */
declare const RELEASE: { id: string; app: string[]; secondEngine: string[] };

interface LastingEvent extends Event {
  waitUntil(work: Promise<unknown>): void;
}
interface WorkerEvents {
  install: LastingEvent;
  activate: LastingEvent;
  message: LastingEvent & { data: unknown };
  fetch: LastingEvent & { request: Request; respondWith(response: Promise<Response>): void };
}

// The DOM's types, which the rest of the app uses, cannot be loaded beside a service worker's.
const scope = self as unknown as {
  clients: { claim(): Promise<void> };
  addEventListener<Type extends keyof WorkerEvents>(
    type: Type,
    listener: (event: WorkerEvents[Type]) => void,
  ): void;
};

const base = new URL(".", location.href);
// Other sites on this origin have caches too.
const CACHE_PREFIX = `loupe:${base.pathname}:`;
const CACHE = CACHE_PREFIX + RELEASE.id;
const LOUPE_JSON = "loupe.json";
/** Tells `readLoupeJson` that the answer is from an earlier visit. */
const KEPT_HEADER = "x-loupe-kept";
const NETWORK_PATIENCE_MS = 4000;

const cached = (path: string): Promise<Response | undefined> =>
  caches.match(new URL(path, base), { cacheName: CACHE, ignoreVary: true });

const isPage = (response: Response): boolean =>
  response.headers.get("content-type")?.includes("html") ?? false;

/** A browser will not show a page from a response that was redirected, as `index.html` is on Cloudflare Pages. */
async function detached(response: Response): Promise<Response> {
  const { status, headers } = response;
  return new Response(await response.blob(), { status, headers });
}

async function keep(paths: string[]): Promise<void> {
  const download = async (path: string): Promise<Response> => {
    // An asset's name holds its hash, so only the other files can be stale in the browser's own cache.
    const isAsset = path.startsWith("assets/");
    const response = await fetch(new URL(path, base), { cache: isAsset ? "default" : "no-cache" });
    // Some hosts answer a missing file with the app's page.
    if (!response.ok || (isAsset && isPage(response))) throw new Error(`${path} is not there.`);
    return detached(response);
  };
  const responses = await Promise.all(paths.map(download));
  const cache = await caches.open(CACHE);
  await Promise.all(paths.map((path, i) => cache.put(new URL(path, base), responses[i]!)));
}

/** That a site has no config is kept too, or offline it could not be told from one that failed to load. */
async function keepConfig(response: Response): Promise<void> {
  const isAbsent = response.status === 404 || (response.status === 403 && !(await cached(LOUPE_JSON)));
  if (!response.ok && !isAbsent) return;
  const kept = await detached(response);
  kept.headers.set(KEPT_HEADER, "true");
  await (await caches.open(CACHE)).put(new URL(LOUPE_JSON, base), kept);
}

async function otherReleases(): Promise<string[]> {
  return (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX) && name !== CACHE);
}

async function install(): Promise<void> {
  await keep(RELEASE.app);
  await fetch(new URL(LOUPE_JSON, base), { cache: "no-cache" })
    .then(keepConfig)
    .catch(() => undefined);
  for (const name of await otherReleases()) {
    const kept = await (await caches.open(name)).keys();
    if (kept.some(({ url }) => /\/sqlite3-[\w-]+\.wasm$/.test(url))) return keep(RELEASE.secondEngine);
  }
}

/** So that a new release, or a new config, is seen at the first visit after it. */
async function networkFirst(event: WorkerEvents["fetch"], path: string): Promise<Response> {
  const fresh = fetch(event.request);
  // Even an answer that comes too late serves the next visit. The page is not updated like this: it must
  // stay the one whose assets are in the cache.
  if (path === LOUPE_JSON)
    event.waitUntil(fresh.then((response) => keepConfig(response.clone())).catch(() => undefined));
  const impatience = new Promise<undefined>((resolve) =>
    setTimeout(() => resolve(undefined), NETWORK_PATIENCE_MS),
  );
  const response = await Promise.race([fresh, impatience]).catch(() => undefined);
  const hasFailed = !response || response.status >= 500 || response.status === 429;
  return hasFailed ? ((await cached(path)) ?? fresh) : response;
}

// A new release waits until the old one's tabs are closed, since they may yet load its parts.
scope.addEventListener("install", (event) => event.waitUntil(install()));

scope.addEventListener("activate", (event) => {
  const cleared = otherReleases().then((names) => Promise.all(names.map((name) => caches.delete(name))));
  event.waitUntil(cleared.then(() => scope.clients.claim()));
});

scope.addEventListener("message", (event) => {
  const keepOnce = async (paths: string[]): Promise<void> =>
    (await cached(paths[0]!)) ? undefined : keep(paths);
  if (event.data === "keep-second-engine") event.waitUntil(keepOnce(RELEASE.secondEngine));
});

// Databases never pass through here: they are in IndexedDB, and ranges must reach their host untouched.
scope.addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (request.method !== "GET" || !url.href.startsWith(base.href)) return;
  const path = url.pathname.slice(base.pathname.length) || "index.html";
  if (path === "index.html" || path === LOUPE_JSON) event.respondWith(networkFirst(event, path));
  else if ([...RELEASE.app, ...RELEASE.secondEngine].includes(path)) {
    event.respondWith(cached(path).then((response) => response ?? fetch(request)));
  } else if (request.mode === "navigate" && path.endsWith("/")) {
    // A real page is not kept, but the app that is can show the same.
    const inApp = `${base.href}#/${path.slice(0, -1)}${url.search}`;
    event.respondWith(fetch(request).catch(() => Response.redirect(inApp)));
  }
});
