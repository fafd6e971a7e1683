import type { Reporter } from "../files/library";
import { formatBytes } from "../notices";

/** Waits for the visitor to accept a download. Cancel declines it. */
export function askFirst(name: string, bytes: number, { notice, progress, signal }: Reporter): Promise<void> {
  const size = formatBytes(bytes);
  progress({ label: "Waiting for your answer", fraction: 0 });
  return new Promise((run, reject) => {
    signal.throwIfAborted();
    signal.addEventListener("abort", () => reject(signal.reason as Error));
    notice({
      level: "warning",
      text: `${name} cannot be read in part from its host, so opening it means downloading all of it: ${size}.`,
      action: { label: `Download ${size}`, run },
      lastsUntil: signal,
    });
  });
}
