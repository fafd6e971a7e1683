import type { Params } from "../../sqlite/values";
import { problemOf } from "../errors";
import { jsonReply, type Reply } from "../formats/reply";
import { valueText } from "../formats/value-text";
import { boundParams, type QueryRequest } from "../query/query";
import { parseBody, toRow } from "./body";
import type { Draft } from "./draft";

function postedParams(body: string): Params {
  return Object.fromEntries(
    body.trimStart().startsWith("{") ? toRow(parseBody(body), "body") : new URLSearchParams(body),
  );
}

/** Runs a canned query that writes. Whatever is posted, the magic parameters are the site's. */
export async function runCannedWrite(query: QueryRequest, body: string, draft: Draft): Promise<Reply> {
  const canned = query.canned!;
  try {
    const params = boundParams(query, postedParams(body));
    const { changes } = await draft.run({ sql: query.sql, params });
    const told =
      canned.on_success_message_sql &&
      (await draft.run({ sql: canned.on_success_message_sql, params })).rows[0]?.[0];
    const standard = `Query executed, ${changes} row${changes === 1 ? "" : "s"} affected`;
    const message = valueText(told ?? null) || canned.on_success_message || standard;
    draft.events.push({
      name: "execute-query",
      properties: { database: query.database.name, query: canned.name, changes },
    });
    return jsonReply({ ok: true, message, redirect: canned.on_success_redirect ?? null });
  } catch (error) {
    const message = canned.on_error_message ?? problemOf(error).message;
    return jsonReply(
      {
        ok: false,
        error: message,
        errors: [message],
        status: 400,
        message,
        redirect: canned.on_error_redirect ?? null,
      },
      400,
    );
  }
}
