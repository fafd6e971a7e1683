export const RUNS = Number(process.env.RUNS ?? 5);
export const MILLION = 1_000_000;

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
export const ms = (value) => `${value < 20 ? value.toFixed(1) : Math.round(value).toLocaleString("en")} ms`;

/** Runs `measure` several times, and gives the median of each number that it returns. */
export async function medians(measure, runs = RUNS) {
  const samples = [];
  for (let run = 0; run < runs; run++) samples.push(await measure(run));
  return Object.fromEntries(
    Object.keys(samples[0]).map((key) => [key, median(samples.map((sample) => sample[key]))]),
  );
}

export function report(work, ours, against, result, goal, isMet) {
  console.log(`| ${[work, ours, against, result, goal, isMet ? "met" : "**missed**"].join(" | ")} |`);
}

export function reportRatio(work, ours, name, theirs, goal) {
  report(
    work,
    ms(ours),
    `${name}: ${ms(theirs)}`,
    `${(ours / theirs).toPrecision(2)}x`,
    `${Number(goal.toPrecision(2))}x`,
    ours / theirs <= goal,
  );
}

export function reportLimit(work, value, limit, unit) {
  const shown = (number) => `${Math.round(number).toLocaleString("en")} ${unit}`;
  report(work, shown(value), "", "", shown(limit), value <= limit);
}
