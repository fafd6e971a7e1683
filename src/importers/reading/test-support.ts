import { doubtsOf } from "../reports";
import { importOne, type Outcome } from "../test-support";

interface OneColumn extends Outcome {
  values: unknown[];
  doubt: string | undefined;
  /** What each button of the first doubt says, by its answer. */
  offers: Record<string, string>;
}

function csvOf(cells: string[], heading: string, delimiter: string): string {
  return [`item${delimiter}${heading}`, ...cells.map((cell, i) => `x${i}${delimiter}"${cell}"`)].join("\n");
}

/** Imports the cells as the second column of a file. */
export async function read(
  cells: string[],
  { heading = "v", delimiter = ",", choices = {}, json = false } = {},
): Promise<OneColumn> {
  const outcome = json
    ? await importOne(
        "t.json",
        JSON.stringify(cells.map((cell) => ({ item: "x", [heading]: cell }))),
        choices,
      )
    : await importOne("t.csv", csvOf(cells, heading, delimiter), choices);
  const [doubt] = doubtsOf(outcome);
  const offers = Object.fromEntries(
    doubt?.options.flatMap(({ value, outcome }) => (outcome ? [[value, outcome]] : [])) ?? [],
  );
  return { ...outcome, values: outcome.rows.map((row) => row[1]), doubt: doubt?.doubt, offers };
}
