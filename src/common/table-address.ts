/** Each corrects how a column is read, and so goes wherever the column is shown. */
export const isReading = (key: string): boolean => key === "_time" || key === "_number";

export const GROUPING_ARGUMENTS = ["_group", "_agg", "_pivot", "_having"];

/** Whether an address asks for a summary of the rows, and not the rows themselves. */
export function isGrouped({ pairs }: { pairs: readonly (readonly [string, string])[] }): boolean {
  return pairs.some(([key, value]) => value !== "" && GROUPING_ARGUMENTS.includes(key));
}

/** Whether a page is of rows that its own address filters, as a query's page and a summary are not. */
export function isFilterable({
  table,
  request: { path, args },
}: {
  table?: string;
  request: { path: string; args: URLSearchParams };
}): boolean {
  return table !== undefined || (/\/-\/result(\/|$)/.test(path) && !isGrouped({ pairs: [...args] }));
}
