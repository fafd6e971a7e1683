// What Loupe uses that the oldest supported browsers lack. The build puts this first in the page and in each
// worker, and the lint rule in src/tools/browsers allows exactly what it assigns. See docs/contributing.md.

AbortSignal.any ??= (signals: AbortSignal[]): AbortSignal => {
  const any = new AbortController();
  for (const signal of signals) {
    if (signal.aborted) any.abort(signal.reason);
    else signal.addEventListener("abort", () => any.abort(signal.reason), { signal: any.signal });
  }
  return any.signal;
};

URL.canParse ??= (url: string | URL, base?: string | URL): boolean => {
  try {
    return Boolean(base === undefined ? new URL(url) : new URL(url, base));
  } catch {
    return false;
  }
};
