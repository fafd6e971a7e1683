import { fromTaggedJson, toTaggedJson } from "../../common/tagged-json";
import type { HashedFile } from "../../sqlite/bytes/remote/hashed-files";
import { own } from "../config/lookup";
import type { Database } from "./database";

/** By question. */
export type Answers = Map<string, unknown>;

const fetched = new WeakMap<HashedFile, Promise<Answers>>();

/** The answer about a whole table that was worked out when it was published, or else what `work` gives. */
export async function knownOr<T>(
  database: Database,
  table: string,
  question: unknown[],
  work: () => Promise<T>,
): Promise<T> {
  const { recording, file } = database;
  const answers = own(file.published?.tables, table)?.answers;
  if (!answers && !recording) return work();
  const key = toTaggedJson(question);
  if (answers && !fetched.has(answers)) {
    const reading = file.published!.files.read(answers).then(fromTaggedJson) as Promise<Answers>;
    fetched.set(answers, reading);
    reading.catch(() => fetched.delete(answers));
  }
  // The columns give the same answer, or a better account of what is wrong.
  const known = await (answers && fetched.get(answers))?.catch(() => undefined);
  if (known?.has(key)) return structuredClone(known.get(key)) as T;
  const answer = await work();
  recording?.set(key, structuredClone(answer));
  return answer;
}
