import { plural } from "../../common/counts";
import { tokenize, unquote } from "../../sqlite/sql-text";

export interface Ran {
  sql: string;
  changes: number;
}

const VERBS = new Map([
  ["insert", "added"],
  ["replace", "added"],
  ["update", "changed"],
  ["delete", "deleted"],
  ["create", "made"],
  ["alter", "altered"],
  ["drop", "dropped"],
]);
const BEFORE_THE_NAME =
  /^(or|ignore|replace|abort|fail|rollback|into|from|virtual|unique|table|view|index|trigger|if|not|exists)$/i;

function actionOf(sql: string): { verb: string; name: string } | undefined {
  const [first = "", ...rest] = tokenize(sql);
  const verb = VERBS.get(first.toLowerCase());
  const name = rest.find((token) => !BEFORE_THE_NAME.test(token));
  return verb && name ? { verb, name: unquote(name) } : undefined;
}

/** A write in a few words, for the visitor who may undo it. */
export function describeWrite(ran: Ran[]): string {
  const actionOfSql = new Map([...new Set(ran.map(({ sql }) => sql))].map((sql) => [sql, actionOf(sql)]));
  const actions = ran.flatMap(({ sql, changes }) => {
    const action = actionOfSql.get(sql);
    return action ? [{ ...action, changes }] : [];
  });
  // A table whose name starts with an underscore only keeps account of the work.
  const own = actions.filter(({ name }) => !name.startsWith("_"));
  const main = own.find(({ changes }) => changes > 0) ?? own[0] ?? actions[0];
  if (!main) return "ran a query";
  const { verb, name } = main;
  const alike = actions.filter((action) => action.verb === verb && action.name === name);
  const rows = alike.reduce((sum, { changes }) => sum + changes, 0);
  if (rows === 0 || !["added", "changed", "deleted"].includes(verb)) return `${verb} ${name}`;
  return `${verb} ${plural(rows, "row")} in ${name}`;
}
