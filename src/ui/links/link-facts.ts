import type { Outcome } from "../../core/errors";
import type { LinkReport } from "../../core/links/overview";
import type { Suggestion } from "../../core/links/suggest";
import { session } from "../session/session";

/** Answers about links, kept until the files, the links or the data change, each of which gives a new spec. */
const known = new WeakMap<object, Map<string, Promise<Outcome<unknown>>>>();

async function remembered<T>(question: string, ask: () => Promise<Outcome<T>>): Promise<Outcome<T>> {
  const { spec } = (await session.whenOpen()).runner;
  const answers = known.get(spec) ?? new Map<string, Promise<Outcome<unknown>>>();
  known.set(spec, answers);
  if (!answers.has(question)) answers.set(question, ask());
  const outcome = await answers.get(question)!;
  if (outcome.problem) answers.delete(question);
  return outcome as Outcome<T>;
}

export async function currentLinks(): Promise<LinkReport[]> {
  return (await remembered("links", () => session.dispatcher!.runner.call("links", []))).value ?? [];
}

export async function suggestedLinks(): Promise<Suggestion[]> {
  return (
    (await remembered("suggested", () => session.dispatcher!.runner.call("suggestLinks", []))).value ?? []
  );
}

export function unmatchedCount(href: string): Promise<Outcome<number>> {
  return remembered(href, async () => {
    const { value, problem } = await session.dispatcher!.ask("countRows", href);
    return value ?? { problem };
  });
}
