import { sleep } from "../../common/sleep";
import { session } from "../session/session";
import { SITE_BASE } from "../site-address";

/** The rest of the app is fetched only once the first page, or a file dropped on it, has had the device to itself. */
const QUIET_MS = 1500;

/** Installs the service worker, which keeps the app for use with no network. */
export async function keepAppOffline(): Promise<void> {
  if (!import.meta.env.PROD) return;
  do {
    await session.whenOpen();
    await sleep(QUIET_MS);
  } while (session.progress);
  try {
    await navigator.serviceWorker.register(new URL("service-worker.js", SITE_BASE));
  } catch {
    // Plain HTTP and private windows have no service workers. The app only loses its offline use.
    return;
  }
  await navigator.serviceWorker.ready;
  const keepSecondEngine = (): void => {
    if (!session.running?.needsSecondEngine) return;
    session.removeEventListener("change", keepSecondEngine);
    void navigator.serviceWorker.ready.then(({ active }) => active?.postMessage("keep-second-engine"));
  };
  session.addEventListener("change", keepSecondEngine);
  keepSecondEngine();
}
