// The other half of this is public/embed.js, which runs in the page that holds the frame.

/** Tells that page how tall an element is: now, whenever that changes, and whenever the page asks. */
export function reportHeight(element: HTMLElement, signal: AbortSignal): void {
  if (parent === window) return;
  const tell = (): void =>
    parent.postMessage({ loupe: "height", height: Math.ceil(element.getBoundingClientRect().height) }, "*");
  const observer = new ResizeObserver(tell);
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
  const onMessage = ({ source, data }: MessageEvent<{ loupe?: string } | null>): void => {
    if (source === parent && data?.loupe === "measure") tell();
  };
  addEventListener("message", onMessage, { signal });
}
