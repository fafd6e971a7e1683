import { isRecord } from "../common/is-record";
import { messageOf } from "../common/errors";
import { own } from "../core/config/lookup";
import type { Config, TableConfig } from "../core/config/schema";
import { RequestError, unwrap } from "../core/errors";
import type { Asked } from "../core/requests/asked";
import { isJson } from "../core/formats/is-json";
import type { Reply } from "../core/formats/reply";
import type { Step } from "../core/write/draft";
import type { Written } from "../core/write/perform";
import type { ColumnType, Statement, WriteResult } from "../plugins/public";
import type { Contribution, PluginRegistry } from "../plugins/registry";
import { toParams, toValues } from "../plugins/values";
import type { ChangeResult } from "../sqlite/writing/editable-database";
import { patched } from "../sqlite/writing/patch";
import { joinPatches } from "../sqlite/writing/join-patches";
import { addTouched } from "../sqlite/writing/touched";
import type { Runner } from "../worker/backend";
import type { Environment } from "./environment";
import type { Gatekeeper } from "./gatekeeper";
import type { ParsedRequest } from "./request";

export interface WriteContext {
  runner: Runner;
  registry: PluginRegistry;
  gatekeeper: Gatekeeper;
  environment: Environment;
}

/** Makes a write on a copy of the database. Nothing is stored here. */
type Perform<Result> = (blob: Blob) => Promise<Written<Result>>;

function changing(
  runner: Runner,
  database: string,
  statements: Statement[],
  signal?: AbortSignal,
): Perform<ChangeResult[]> {
  const changes = statements.map(({ sql, params }) => ({ sql, params: toParams(params) }));
  return async (blob) => unwrap(await runner.call("change", [changes, database, blob], { signal }));
}

function toWriteResult({ changes, columns, rows }: ChangeResult): WriteResult {
  return { changes, rows: rows.map((row) => toValues(columns, row)) };
}

/** Runs a write inside every plugin's `writeWrapper`, stores the outcome, and only then tells of it. */
async function write<Result>(
  { runner, registry, gatekeeper, environment }: WriteContext,
  database: string,
  perform: Perform<Result>,
  request?: ParsedRequest,
  signal?: AbortSignal,
): Promise<Result> {
  const { changeDatabase } = environment;
  if (!changeDatabase)
    throw new RequestError(
      "Method not allowed: writes are made in a browser, on the visitor's own copy.",
      405,
    );
  let written: Written<Result> | undefined;
  await changeDatabase(database, async (original) => {
    let draft = original;
    const steps: Step[] = [];
    const take = ({ step }: Written<unknown>): void => {
      if (!step) return;
      steps.push(step);
      draft = patched(draft, step.patch);
    };
    const execute = async (statement: Statement): Promise<WriteResult> => {
      const extra = await changing(runner, database, [statement], signal)(draft);
      take(extra);
      return toWriteResult(extra.result[0]!);
    };
    let next = async (): Promise<void> => {
      take((written = await perform(draft)));
    };
    for (const { plugin, value: wrapper } of registry.implementations("writeWrapper").reverse()) {
      const inner = next;
      next = () =>
        wrapped(plugin, inner, (proceed) => wrapper({ database, request, execute, next: proceed }));
    }
    await next();
    signal?.throwIfAborted();
    // What plugins wrote stands or falls with the write itself.
    if (!written?.step && !written?.events.length) return undefined;
    return joinSteps(steps, written.step, draft);
  });
  if (written!.step) await gatekeeper.decideAll();
  for (const { name, properties } of written!.events)
    await registry.trackEvent(name, runner.spec.actor ?? null, properties);
  return written!.result;
}

/** One change, to be stored and undone as one. */
function joinSteps(steps: Step[], main: Step | undefined, result: Blob): Step | undefined {
  if (steps.length === 0) return undefined;
  return {
    patch: joinPatches(
      steps.map(({ patch }) => patch),
      result,
    ),
    touched: steps.map(({ touched }) => touched).reduce(addTouched),
    label: (main ?? steps[0]!).label,
  };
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
  context: WriteContext,
  database: string,
  statements: Statement[],
  signal?: AbortSignal,
): Promise<WriteResult[]> {
  return (
    await write(context, database, changing(context.runner, database, statements, signal), undefined, signal)
  ).map(toWriteResult);
}

/** Throws unless the request is a write with valid values. Gives the database that it changes. */
export function checkWrite(
  config: Config,
  columnTypes: Contribution<ColumnType>[],
  request: ParsedRequest,
): string {
  const { database, table, action } = request.route ?? {};
  const query =
    database === undefined ? undefined : own(own(config.databases, database)?.queries, table ?? "");
  if (
    database === undefined ||
    !(query?.write || /^(insert|upsert|update|delete|create|drop)$/.test(action ?? ""))
  ) {
    throw new RequestError(`Method not allowed: ${request.path} does not write.`, 405);
  }
  if (table !== undefined)
    validateColumnTypes(own(own(config.databases, database)?.tables, table), columnTypes, request.body);
  return database;
}

export function post(
  context: WriteContext,
  database: string,
  request: ParsedRequest,
  asked: Asked,
  signal?: AbortSignal,
): Promise<Reply> {
  const perform: Perform<Reply> = async (blob) =>
    unwrap(await context.runner.call("post", [asked, request.body, database, blob], { signal }));
  return write(context, database, perform, request, signal);
}

function validateColumnTypes(
  table: TableConfig | undefined,
  columnTypes: Contribution<ColumnType>[],
  text: string,
): void {
  const assigned = table?.column_types;
  const body: unknown = assigned && isJson(text) && JSON.parse(text);
  if (!assigned || !isRecord(body)) return;
  for (const row of [body.row, body.update, body.rows].flat().filter(isRecord)) {
    for (const [column, entry] of Object.entries(assigned)) {
      const { type, config } = typeof entry === "string" ? { type: entry, config: undefined } : entry;
      const value = own(row, column) ?? null;
      const mistake =
        value !== null && columnTypes.find((one) => one.value.name === type)?.value.validate?.(value, config);
      if (mistake) throw new RequestError(`${column}: ${mistake}`);
    }
  }
}
