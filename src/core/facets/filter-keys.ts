import { foldName } from "../../common/fold-name";

/** The operator that an argument applies to a column, or undefined if it is about something else. */
export function operatorOn(column: string, key: string): string | undefined {
  const [name, folded] = [foldName(column), foldName(key)];
  if (folded === name) return key.startsWith("_") && !key.includes("__") ? undefined : "exact";
  return folded.startsWith(`${name}__`) ? key.slice(name.length + 2) : undefined;
}
