import type { RowSet } from "../../public";

type Question = (rows: RowSet) => Promise<unknown>;

/** What a chart has asked, by its method and arguments. */
export type Questions = Map<string, Question>;

/**
 * A chart's questions each wait for the answer before, and a new filter seldom changes them. So those of the last
 * chart are all asked again at once, and the worker answers them while the page is being drawn.
 * @param asked Has the last chart's questions, and is left with this one's.
 */
export function askingAhead(rows: RowSet, asked: Questions): RowSet {
  const ahead = new Map([...asked].map(([key, question]) => [key, question(rows)]));
  for (const answer of ahead.values()) answer.catch(() => undefined);
  asked.clear();
  const ask = <Answer>(key: unknown[], question: (rows: RowSet) => Promise<Answer>): Promise<Answer> => {
    const text = JSON.stringify(key);
    const answer = ahead.get(text) as Promise<Answer> | undefined;
    // Whoever takes an answer may change it.
    ahead.delete(text);
    asked.set(text, question);
    return answer ?? question(rows);
  };
  return {
    ...rows,
    describe: (names) => ask(["describe", names], (some) => some.describe(names)),
    groups: (request) => ask(["groups", request], (some) => some.groups(request)),
    summary: (request) => ask(["summary", request], (some) => some.summary(request)),
  };
}
