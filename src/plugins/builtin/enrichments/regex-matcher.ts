import type { Groups, MatchRequest } from "./regex-worker";

const MS_PER_TEXT = 2000;

type Match = Groups | "too slow";

let idle: Worker | undefined;

/** Matches the texts in order, up to and including the first that takes too long. */
function matchUntilStuck(request: MatchRequest): Promise<Match[]> {
  const worker = idle ?? new Worker(new URL("./regex-worker.ts", import.meta.url), { type: "module" });
  idle = undefined;
  return new Promise((resolve, reject) => {
    const matches: Match[] = [];
    let timer: ReturnType<typeof setTimeout> | undefined;
    const giveUp = (): void => {
      worker.terminate();
      resolve([...matches, "too slow"]);
    };
    worker.onmessage = ({ data }: MessageEvent<Groups | "started">) => {
      clearTimeout(timer);
      if (data !== "started") matches.push(data);
      if (matches.length < request.texts.length) return void (timer = setTimeout(giveUp, MS_PER_TEXT));
      idle?.terminate();
      idle = worker;
      resolve(matches);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      clearTimeout(timer);
      worker.terminate();
      reject(new Error(`The pattern could not be run: ${event.message || "part of the app did not load"}.`));
    };
    worker.postMessage(request);
  });
}

export async function matchAll(pattern: RegExp, texts: string[], signal: AbortSignal): Promise<Match[]> {
  const matches: Match[] = [];
  while (matches.length < texts.length) {
    signal.throwIfAborted();
    matches.push(...(await matchUntilStuck({ pattern, texts: texts.slice(matches.length) })));
  }
  return matches;
}
