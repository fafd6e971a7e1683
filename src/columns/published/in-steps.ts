import { sleep } from "../../common/sleep";

/** How long a step waits for the network, which is how soon a cancellation is heard. */
const STEP_MS = 15;
/** A download stops once nobody has taken a step for so many steps' time. */
const IDLE_STEPS = 10;

/** Waits a step at a time. Whoever cancels simply takes no more steps, so that is what stops the download. */
export async function* inSteps<T>(download: (signal: AbortSignal) => Promise<T>): AsyncGenerator<void, T> {
  for (;;) {
    const controller = new AbortController();
    let idle = 0;
    const timer = setInterval(() => ++idle > IDLE_STEPS && controller.abort(), STEP_MS);
    const done = download(controller.signal)
      .then(
        (value) => ({ value }),
        (error: unknown) => ({ error }),
      )
      .finally(() => clearInterval(timer));
    const step = (): Promise<Awaited<typeof done> | void> => Promise.race([done, sleep(STEP_MS)]);
    let outcome;
    for (; !(outcome = await step()); idle = 0) yield;
    if ("value" in outcome) return outcome.value;
    if (!controller.signal.aborted) throw outcome.error;
  }
}
