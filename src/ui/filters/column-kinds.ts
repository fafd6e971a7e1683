import { isReading } from "../../common/table-address";
import { Href } from "../../core/addresses/href";
import type { ColumnKind } from "../../core/facets/columns/verdict";
import type { TablePage } from "../../core/pages/table-page";
import { session } from "../session/session";

export type Kinds = ReadonlyMap<string, ColumnKind>;

let latest: { key: string; of: unknown; kinds: Promise<Kinds>; controller: AbortController } | undefined;

session.addEventListener("data", () => (latest = undefined));

/** The same for all the pages that have the same verdicts. No filter changes those. */
export function kindsKey({ href, allColumns, facets }: TablePage): string {
  const names = new Set([...allColumns, ...facets.map(({ column }) => column)]);
  return JSON.stringify([Href.parse(href).keeping(([key]) => isReading(key) || key === "_add"), [...names]]);
}

/** The worker's verdict on each of a page's columns, which the sidebar and the forms share. Empty if it has none. */
export function columnKinds(page: TablePage): Promise<Kinds> {
  const [key, { dispatcher }] = [kindsKey(page), session];
  if (latest?.key === key && latest.of === dispatcher) return latest.kinds;
  latest?.controller.abort();
  const controller = new AbortController();
  const ask = async (): Promise<Kinds> => {
    const outcome = await dispatcher?.ask("columnKinds", page.href, { signal: controller.signal });
    if (outcome?.value) return outcome.value;
    if (latest?.controller === controller) latest = undefined;
    return new Map();
  };
  latest = { key, of: dispatcher, controller, kinds: ask() };
  return latest.kinds;
}
