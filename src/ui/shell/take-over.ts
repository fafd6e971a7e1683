import { navigate } from "../navigation";
import { APP_PATH, removeStill, still } from "../site-address";
import { afterPaint } from "../widgets/element";

const STILL_LOADING = "loupe-query-page form .busy, .report-view[aria-busy=true], loupe-report:empty";
/** After this long, the visitor is better served by seeing the progress, and a way to cancel. */
const LONGEST_WAIT_MS = 3000;

// From a real page, the browser would take a link to `#/…` for another document, and start the app again.
addEventListener("click", (event) => {
  const anchor = event.target instanceof Element ? event.target.closest("a[href^='#']") : null;
  const isPlain = !(
    event.defaultPrevented ||
    event.ctrlKey ||
    event.metaKey ||
    event.shiftKey ||
    event.altKey
  );
  if (!anchor || !isPlain || location.pathname === APP_PATH || anchor.matches("[target], [download]")) return;
  event.preventDefault();
  navigate(anchor.getAttribute("href")!.slice(1));
});

/** Puts the app in the place of a real page's still, once it has drawn the same, and where the reader has got to. */
export async function takeOver(app: HTMLElement): Promise<void> {
  const deadline = performance.now() + LONGEST_WAIT_MS;
  for (let before = -1; performance.now() < deadline;) {
    await afterPaint();
    const drawn = app.querySelectorAll("tr, li, p").length;
    const isLoading = app.querySelector(STILL_LOADING) !== null;
    if (!isLoading && (drawn === before || app.querySelector("loupe-table-page tbody tr"))) break;
    before = drawn;
  }
  if (!still?.isConnected) return;
  const { scrollTop = 0, scrollLeft = 0 } = still.querySelector(".table-wrapper") ?? {};
  const [top, hadFocus] = [scrollY, still.contains(document.activeElement)];
  // Rows below the window are hidden at first, and there must be something to scroll to.
  if (top + scrollTop > 0)
    for (const row of app.querySelectorAll<HTMLElement>("tr[hidden]")) row.hidden = false;
  removeStill();
  app.querySelector(".table-wrapper")?.scrollTo(scrollLeft, scrollTop);
  scrollTo(0, top);
  if (hadFocus) app.querySelector("main")?.focus({ preventScroll: true });
}
