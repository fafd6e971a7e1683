import { SQLITE } from "../../sqlite/engines/engine";
import type { Pointer } from "../../sqlite/engines/heap";
import { SqliteError } from "../../sqlite/errors";
import type { Job } from "../job";
import { Refusal } from "../refusal";
import { excerpt } from "../wording";

const NEWLINE = 0x0a;
const PREVIEW_BYTES = 120;
const STATEMENTS_BETWEEN_REPORTS = 200;
const decoder = new TextDecoder();

// The result is one UTF-8 file of bounded size, so settings that would make it otherwise are passed over.
const STORAGE_PRAGMA =
  /^pragma\s+(?:\S+\s*\.\s*)?["'`[]?(?:journal_mode|locking_mode|encoding|max_page_count)\b[^;]*;?/i;
const DISPLAY_COMMAND =
  /^\.(?:bail|changes|dbconfig|echo|headers?|mode|nullvalue|print|schema|tables|timer|width)\b/;

/** A statement of a script failed. */
export class ScriptError extends Refusal {
  constructor(
    override readonly cause: SqliteError,
    line: number,
    statement: string,
  ) {
    super(
      `The script failed at line ${line}, ${excerpt(statement)}: ${cause.message}. ` +
        "Correct it: a script must be for SQLite, MySQL, MariaDB or PostgreSQL.",
    );
  }
}

/** Runs a script of UTF-8 statement by statement. SQLite itself finds where each one ends. */
export function runScript(job: Job, script: Uint8Array): void {
  const { handle, pointer: db } = job.database;
  const { api, heap } = handle.engine;

  /** Returns where the next statement starts. */
  const runStatement = (sql: Pointer, out: Pointer): Pointer => {
    handle.check(api.prepare_v2(db, sql, -1, out, out + 4));
    const statement = heap.pointerAt(out);
    if (statement) {
      while (api.step(statement) === SQLITE.ROW);
      handle.check(api.finalize(statement));
    }
    return heap.pointerAt(out + 4);
  };

  heap.lend(new Uint8Array(8), (out) =>
    heap.lend(script, (base) => {
      for (let at = 0, count = 0; (at = skipComments(script, at)) < script.length; count++) {
        const preview = decoder.decode(script.subarray(at, at + PREVIEW_BYTES));
        try {
          at = passOver(job, script, at, preview) ?? runStatement(base + at, out) - base;
        } catch (error) {
          throw error instanceof SqliteError ? new ScriptError(error, lineAt(script, at), preview) : error;
        }
        if (count % STATEMENTS_BETWEEN_REPORTS === 0) job.progress(at / script.length);
      }
    }),
  );
}

/** Where the script goes on, if the statement at `at` is not for SQLite to run. */
function passOver(job: Job, script: Uint8Array, at: number, preview: string): number | undefined {
  if (preview.startsWith("\0")) throw new SqliteError("a NUL character is not allowed");
  if (/^attach\b/i.test(preview)) throw new SqliteError("a script cannot attach another database");
  if (preview.startsWith(".")) {
    if (!DISPLAY_COMMAND.test(preview)) throw new SqliteError("only the sqlite3 program has this command");
    job.note("Skipped the commands that set how the sqlite3 program shows its results.");
    return endOfLine(script, at);
  }
  const pragma = STORAGE_PRAGMA.exec(preview)?.[0];
  if (!pragma) return undefined;
  job.note(`Skipped ${excerpt(pragma)}, which does not apply to a database in the browser.`);
  return at + new TextEncoder().encode(pragma).length;
}

function skipComments(script: Uint8Array, start: number): number {
  const pairAt = (at: number): string => String.fromCharCode(script[at] ?? 0, script[at + 1] ?? 0);
  let at = start;
  for (;;) {
    const pair = pairAt(at);
    if (" \t\r\n\f;\x1a".includes(pair[0]!)) at++;
    else if (pair === "--") at = endOfLine(script, at);
    else if (pair !== "/*") return at;
    else {
      for (at += 2; at < script.length && pairAt(at) !== "*/";) at++;
      at += 2;
    }
  }
}

function endOfLine(script: Uint8Array, at: number): number {
  return script.indexOf(NEWLINE, at) + 1 || script.length;
}

export function lineAt(script: Uint8Array, offset: number): number {
  let line = 1;
  for (let at = script.indexOf(NEWLINE); at >= 0 && at < offset; at = script.indexOf(NEWLINE, at + 1)) line++;
  return line;
}
