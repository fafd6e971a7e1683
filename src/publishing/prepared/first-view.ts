import { nextTurn } from "../../common/next-turn";
import { Href } from "../../core/addresses/href";
import { AnswerSheet } from "../../core/databases/answers";
import type { Instance } from "../../core/databases/instance";
import type { Outcome } from "../../core/errors";
import { RANGE } from "../../core/facets/facet-types";
import { askedAt } from "../../core/requests/asked";
import type { HashedFile } from "../../sqlite/bytes/remote/hashed-files";
import { addressKey } from "../../worker/protocol";
import { taskQuestion, type TaskAnswer } from "../../worker/first-views";
import { runUnattended, type TaskName } from "../../worker/tasks";

/** A page that is larger holds images or documents, and is better fetched with progress and Cancel. */
const MOST_RECORDED_BYTES = 1e6;
/** Each adds two files, and a host may limit how many a site has. */
const MOST_SORTED_COLUMNS = 40;

const hasProblem = (part: unknown): boolean =>
  Boolean((part as { outcome?: Outcome<unknown> }).outcome?.problem);

type Call = [name: TaskName, ...further: unknown[]];
export type WriteSheet = (sheet: AnswerSheet) => Promise<HashedFile>;

const PAGE_CALLS: Call[] = [["page"], ["counts"], ["suggestions"], ["columnKinds"]];

/** What a table's page asks of a worker when its address has no arguments, or only a sort by one of these columns. */
export async function writeFirstViews(
  instance: Instance,
  path: string,
  columns: string[],
  write: WriteSheet,
): Promise<HashedFile | undefined> {
  const pictures = columns.map((column): Call => ["pictures", [column]]);
  const first = await record(instance, path, [...PAGE_CALLS, ...pictures]);
  if (!first) return undefined;
  for (const column of columns.slice(0, MOST_SORTED_COLUMNS)) {
    for (const argument of ["_sort", "_sort_desc"]) {
      const href = new Href(path, [[argument, column]]);
      const sorted = await record(instance, href.toString(), PAGE_CALLS);
      if (sorted) first.link(addressKey(href), await write(sorted));
    }
  }
  return write(first);
}

async function record(instance: Instance, address: string, calls: Call[]): Promise<AnswerSheet | undefined> {
  const sheet = new AnswerSheet();
  for (const [name, ...further] of calls) {
    const [args, parts]: [unknown[], unknown[]] = [[askedAt(address), ...further], []];
    const { value, problem } = await runUnattended(instance, name, args, (part) => parts.push(part));
    if (!problem && !parts.some(hasProblem))
      sheet.set(taskQuestion(name, args), { parts, value } satisfies TaskAnswer);
    // Lets a cancellation be heard.
    await nextTurn();
  }
  return sheet.toString().length <= MOST_RECORDED_BYTES ? sheet : undefined;
}

/** Opens each column's facet, so that a database that is recording learns what that asks. */
export async function openEachFacet(instance: Instance, path: string, columns: string[]): Promise<void> {
  const kinds = (await runUnattended(instance, "columnKinds", [askedAt(path)])).value;
  for (const column of columns) {
    const type = [...instance.facetTypes, RANGE].find(({ name }) => name === kinds?.get(column)?.opens);
    const href =
      type &&
      new Href(path, [
        [type.argument, column],
        ["_nosuggest", "1"],
      ]);
    if (href) await runUnattended(instance, "counts", [askedAt(href.toString())]);
  }
}
