import { queryPath } from "../core/addresses/href";
import { unwrap, type Outcome } from "../core/errors";
import type { PluginApi, RowSet, Value } from "../plugins/public";
import type { RowsQuestion } from "../plugins/row-questions";
import { toPluginValue } from "../plugins/values";
import type { Row } from "../sqlite/values";
import type { TaskResult } from "../worker/tasks";

export type AskAboutRows = (
  address: string,
  question: RowsQuestion,
) => Promise<Outcome<TaskResult<"aboutRows">>>;

const plain = (rows: Row[]): Value[][] => rows.map((row) => row.map(toPluginValue));

export function rowSet(source: Parameters<PluginApi["rows"]>[0], askAbout: AskAboutRows): RowSet {
  const address = typeof source === "string" ? source : queryPath(source.database);
  const query = typeof source === "string" ? undefined : { sql: source.sql, params: source.params ?? {} };
  const ask = async (question: RowsQuestion): Promise<TaskResult<"aboutRows">> =>
    unwrap(await askAbout(address, { ...question, query }));
  const answer = async (question: RowsQuestion): ReturnType<RowSet["groups"]> => {
    const { rows, total } = await ask(question);
    return { rows: plain(rows), total };
  };
  return {
    groups: (grouping) => answer({ grouping }),
    sample: (sampling) => answer({ sampling }),
    async columns() {
      const { rows, columns = [] } = await ask({});
      const first = plain(rows);
      return columns.map((column, i) => ({ ...column, first: first.map((row) => row[i] ?? null) }));
    },
  };
}
