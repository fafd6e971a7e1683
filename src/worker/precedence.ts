import { sleep } from "../common/sleep";
import type { TaskName } from "./tasks";

/** The rows, and what a chart or a map asks. */
const PRESSING: TaskName[] = ["page", "aboutRows"];
/** A chart asks several questions in turn, and the next follows within this. */
const BETWEEN_QUESTIONS_MS = 25;
/** So that nothing waits for ever, as behind a slow download. */
const LONGEST_WAIT_MS = 100;

let pressing = 0;

export function noteTask(name: TaskName, outcome: Promise<unknown>): void {
  if (!PRESSING.includes(name)) return;
  pressing++;
  void outcome.then(() => sleep(name === "page" ? 0 : BETWEEN_QUESTIONS_MS)).then(() => pressing--);
}

/** For work that nobody asked for, such as the sidebar's pictures. */
export async function giveWay(): Promise<void> {
  const until = performance.now() + LONGEST_WAIT_MS;
  while (pressing > 0 && performance.now() < until) await sleep(10);
}
