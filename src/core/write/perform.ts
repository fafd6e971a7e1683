import type { Change, ChangeResult } from "../../sqlite/writing/editable-database";
import type { Engines } from "../../sqlite/engines/engines";
import { own } from "../config/lookup";
import type { Database } from "../databases/database";
import { RequestError } from "../errors";
import type { Reply } from "../formats/reply";
import { resolveQuery } from "../query/query";
import type { Request } from "../requests/request";
import { parseBody, type Body } from "./body";
import { runCannedWrite } from "./canned";
import { Draft, type Step, type WriteEvent } from "./draft";
import { deleteRow, insert, update, upsert } from "./rows";
import { create, drop } from "./tables";

type Handler = (request: Request, body: Body, draft: Draft) => Promise<Reply>;

/** By how many segments come before `/-/`. */
const HANDLERS: Record<string, Handler>[] = [
  {},
  { create },
  { insert, upsert, drop },
  { update, delete: deleteRow },
];

/** A write that has been made to a copy, and not yet stored. */
export interface Written<Result> {
  result: Result;
  /** Absent if nothing changed. */
  step?: Step;
  events: WriteEvent[];
}

async function inDraft<Result>(
  engines: Engines,
  database: Database,
  work: (draft: Draft) => Promise<[result: Result, keep: boolean]>,
): Promise<Written<Result>> {
  const draft = new Draft(engines, database);
  try {
    const [result, keep] = await work(draft);
    return keep ? { result, step: await draft.finish(), events: draft.events } : { result, events: [] };
  } finally {
    draft.close();
  }
}

export function performPost(engines: Engines, request: Request, body: string): Promise<Written<Reply>> {
  const { database, table, key, action } = request.route;
  return inDraft(engines, request.database, async (draft) => {
    const handler = own(
      HANDLERS[[database, table, key].filter((part) => part !== undefined).length],
      action ?? "",
    );
    if (handler) return [await handler(request, parseBody(body.trim() || "{}"), draft), true];
    const isWrite =
      table !== undefined &&
      key === undefined &&
      action === undefined &&
      request.database.cannedQuery(table)?.write;
    if (!isWrite) throw new RequestError(`Method not allowed: ${request.href.path} does not write.`, 405);
    const reply = await runCannedWrite(resolveQuery(request), body, draft);
    return [reply, reply.status === 200];
  });
}

export function performChanges(
  engines: Engines,
  database: Database,
  changes: Change[],
): Promise<Written<ChangeResult[]>> {
  return inDraft(engines, database, async (draft) => {
    const results = [];
    for (const change of changes) results.push(await draft.run(change));
    return [results, true];
  });
}
