import type { Budget } from "../sqlite/budget";

/** How the store's work is paced by whoever waits for it. */
export interface Work {
  /** Lets other work in, and throws if this work has been cancelled. */
  pause(): Promise<void>;
  /** Starts the clock for one step. The steps together have no limit, since they can be cancelled. */
  budget(): Budget;
}

/** Long work, which stops at each `yield` and can be taken up again by anyone. */
export type Steps<Result> = AsyncGenerator<void, Result> | Generator<void, Result>;

export async function takeStep<Result>(
  steps: Steps<Result>,
  work: Work,
): Promise<IteratorResult<void, Result>> {
  await work.pause();
  const budget = work.budget();
  budget.spend(() => undefined);
  const step = await steps.next();
  if (!step.done) budget.check();
  return step;
}

interface Run {
  steps: Steps<void>;
  takers: number;
  outcome?: { value: unknown } | { error: unknown };
}

/** Work that two may want at once, as a page's rows and its count do. They take its steps between them. */
export class SharedWork {
  private readonly runs = new Map<string, Run>();

  async finish<Result>(key: string, start: () => Steps<Result>, work: Work): Promise<Result> {
    const run: Run = this.runs.get(key) ?? {
      takers: 0,
      steps: recording(start(), (outcome) => (run.outcome = outcome)),
    };
    this.runs.set(key, run);
    run.takers++;
    try {
      while (!run.outcome) await takeStep(run.steps, work);
    } finally {
      if (--run.takers === 0) this.runs.delete(key);
    }
    if ("error" in run.outcome) throw run.outcome.error;
    return run.outcome.value as Result;
  }
}

async function* recording(steps: Steps<unknown>, record: (outcome: Run["outcome"]) => void): Steps<void> {
  try {
    record({ value: yield* steps });
  } catch (error) {
    record({ error });
  }
}
