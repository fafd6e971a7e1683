import { readBytes } from "../bytes";
import { markedEncoding } from "../text/marks";
import type { ImportInput } from "../types";
import { headOfEntry } from "../zip/extract";
import { createdTables, firstFilledTable } from "./table-mentions";

/** Enough for the whole of any schema. */
const HEAD_BYTES = 2 * 1024 ** 2;

/** Puts a script of rows after the one that creates its table, since `data.sql` sorts before `schema.sql`. */
export async function schemasFirst(inputs: ImportInput[], scripts: ImportInput[]): Promise<ImportInput[]> {
  const mentions = [];
  for (const input of scripts) {
    const head = await headOf(input).catch(() => "");
    mentions.push({ input, creates: createdTables(head), fills: firstFilledTable(head) });
  }
  const ordered = [...inputs];
  for (const [position, { input, fills }] of [...mentions.entries()].reverse()) {
    const creator = mentions.findIndex(({ creates }) => fills !== undefined && creates.includes(fills));
    if (creator <= position) continue;
    ordered.splice(ordered.indexOf(input), 1);
    ordered.splice(ordered.indexOf(mentions[creator]!.input) + 1, 0, input);
  }
  return ordered;
}

async function headOf({ blob, member }: ImportInput): Promise<string> {
  const bytes = await (member ? headOfEntry(blob, member.entry, HEAD_BYTES) : readBytes(blob, 0, HEAD_BYTES));
  return new TextDecoder(markedEncoding(bytes) ?? "utf-8").decode(bytes);
}
