/** Whether a page is of rows that its own address filters, as a query's page and a summary are not. */
export function isFilterable({
  table,
  request: { path, args },
}: {
  table?: string;
  request: { path: string; args: URLSearchParams };
}): boolean {
  const isSummary = ["_group", "_agg", "_pivot"].some((key) => args.has(key));
  return table !== undefined || (/\/-\/result(\/|$)/.test(path) && !isSummary);
}
