import { isRecord, own } from "../core/config/lookup";
import { RequestError } from "../core/errors";
import { isJson } from "../core/formats/json-text";
import type { Reply } from "../core/formats/reply";
import type { Written } from "../core/write/perform";
import type { Statement, WriteResult } from "../plugins/public";
import { toParams, toValues } from "../plugins/values";
import type { ChangeResult } from "../sqlite/editable-database";
import { messageOf } from "../sqlite/errors";
import { addendaFor } from "./addenda";
import { unwrap } from "./plugin-api";
import type { Site, SiteRequest } from "./site";
import { decidePermissions } from "./start-plugins";

/** Makes a write on a copy of the database. Nothing is stored here. */
type Perform<Result> = (blob: Blob) => Promise<Written<Result>>;

function changing(
  site: Site,
  database: string,
  statements: Statement[],
  signal?: AbortSignal,
): Perform<ChangeResult[]> {
  const changes = statements.map(({ sql, params }) => ({ sql, params: toParams(params) }));
  return async (blob) => unwrap(await site.call("write", "change", [changes, database, blob], { signal }));
}

function toWriteResult({ changes, columns, rows }: ChangeResult): WriteResult {
  return { changes, rows: rows.map((row) => toValues(columns, row)) };
}

/** Runs a write inside every plugin's `writeWrapper`, stores the outcome, and only then tells of it. */
async function write<Result>(
  site: Site,
  database: string,
  perform: Perform<Result>,
  request?: SiteRequest,
  signal?: AbortSignal,
): Promise<Result> {
  const { changeDatabase } = site.environment;
  if (!changeDatabase)
    throw new RequestError(
      "Method not allowed: writes are made in a browser, on the visitor's own copy.",
      405,
    );
  let written: Written<Result> | undefined;
  await changeDatabase(database, async (original) => {
    let draft = original;
    const execute = async (statement: Statement): Promise<WriteResult> => {
      const { blob, result } = await changing(site, database, [statement], signal)(draft);
      draft = blob ?? draft;
      return toWriteResult(result[0]!);
    };
    let next = async (): Promise<void> => {
      written = await perform(draft);
      draft = written.blob ?? draft;
    };
    for (const { plugin, value: wrapper } of site.registry.implementations("writeWrapper").reverse()) {
      const inner = next;
      next = () =>
        wrapped(plugin, inner, (proceed) => wrapper({ database, request, execute, next: proceed }));
    }
    await next();
    signal?.throwIfAborted();
    return written?.blob && draft;
  });
  if (written!.blob) await decidePermissions(site);
  for (const { name, properties } of written!.events) await site.trackEvent(name, properties);
  return written!.result;
}

/** The write happens once, whether or not the wrapper asks for it, and its failure cannot be swallowed. */
async function wrapped(
  plugin: string,
  inner: () => Promise<void>,
  wrapper: (next: () => Promise<void>) => unknown,
): Promise<void> {
  let running: Promise<void> | undefined;
  const next = (): Promise<void> => (running ??= inner());
  try {
    await wrapper(next);
  } catch (error) {
    await running;
    throw new RequestError(
      `Nothing was changed: the plugin ${plugin} refused the write: ${messageOf(error)}`,
    );
  }
  await next();
}

export async function writeStatements(
  site: Site,
  database: string,
  statements: Statement[],
  signal?: AbortSignal,
): Promise<WriteResult[]> {
  return (await write(site, database, changing(site, database, statements, signal), undefined, signal)).map(
    toWriteResult,
  );
}

export async function post(site: Site, request: SiteRequest, signal?: AbortSignal): Promise<Reply> {
  const { database, table, action } = site.parseRoute(request.href) ?? {};
  const query =
    database === undefined ? undefined : own(own(site.config.databases, database)?.queries, table ?? "");
  if (
    database === undefined ||
    !(query?.write || /^(insert|upsert|update|delete|create|drop)$/.test(action ?? ""))
  ) {
    throw new RequestError(`Method not allowed: ${request.path} does not write.`, 405);
  }
  if (table !== undefined) validateColumnTypes(site, database, table, request.body);
  const options = { signal, addenda: await addendaFor(site, request) };
  const perform: Perform<Reply> = async (blob) =>
    unwrap(
      await site.call("write", "post", [request.href.toString(), request.body, database, blob], options),
    );
  return write(site, database, perform, request, signal);
}

function validateColumnTypes(site: Site, database: string, table: string, text: string): void {
  const assigned = own(own(site.config.databases, database)?.tables, table)?.column_types;
  const body: unknown = assigned && isJson(text) && JSON.parse(text);
  if (!assigned || !isRecord(body)) return;
  for (const row of [body.row, body.update, body.rows].flat().filter(isRecord)) {
    for (const [column, entry] of Object.entries(assigned)) {
      const { type, config } = typeof entry === "string" ? { type: entry, config: undefined } : entry;
      const value = own(row, column) ?? null;
      const mistake =
        value !== null &&
        site.columnTypes.find((one) => one.value.name === type)?.value.validate?.(value, config);
      if (mistake) throw new RequestError(`${column}: ${mistake}`);
    }
  }
}
