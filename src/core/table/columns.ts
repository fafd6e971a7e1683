import { RequestError } from "../errors";
import { findNamed } from "../schema/names";
import type { Column } from "../schema/table-info";
import type { TableRequest } from "./table-request";

/** The columns that `_col` and `_nocol` leave. The key is always among them. */
export function chosenColumns({ request, table }: TableRequest): Column[] {
  const key = table.key.map(({ column }) => column);
  const named = (argument: string): Column[] =>
    request.href.getAll(argument).map((name) => {
      const column = findNamed([...table.shown, ...(table.fields ?? [])], name);
      if (!column) throw new RequestError(`${argument}=${name}: ${table.name} has no such column.`);
      return column;
    });
  const [wanted, unwanted] = [named("_col"), named("_nocol")];
  const hiddenKey = unwanted.find((column) => key.includes(column));
  if (hiddenKey) throw new RequestError(`_nocol=${hiddenKey.name}: a primary key cannot be hidden.`);
  const chosen = wanted.length > 0 ? [...new Set([...key, ...wanted])] : table.shown;
  const remaining = chosen.filter((column) => !unwanted.includes(column));
  if (remaining.length === 0) throw new RequestError("_nocol hides every column. Leave at least one.");
  return remaining;
}
