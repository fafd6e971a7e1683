import type { HashedFile } from "../../sqlite/bytes/remote/hashed-files";
import type { SqlValue } from "../../sqlite/values";
import { own } from "../config/lookup";
import type { Tally } from "../facets/tally";
import type { Column } from "../schema/table-info";
import { decodeKey, encodeKey } from "../table/keys";

/** Answers about whole tables that were worked out when a site was published. It is JSON. */
export interface Precomputed {
  counts: Record<string, number>;
  /** By table, then by facet id: the commonest values, up to `limit`, each as a key of value and filter value. */
  facets: Record<string, Record<string, { limit: number; tallies: [values: string, count: number][] }>>;
  /** From format 2: what a worker would answer first, which the page can so have without waiting for one. */
  recorded?: {
    needsSecondEngine: boolean;
    /** By the address's path. */
    views: Record<string, HashedFile>;
  };
}

const UNTYPED = [{ affinity: "BLOB" }, { affinity: "BLOB" }] as Column[];

export function packTally({ value, filterValue, count }: Tally): [string, number] {
  return [encodeKey([value, filterValue], UNTYPED), count];
}

export function precomputedTallies(
  known: Precomputed | undefined,
  table: string,
  facetId: string,
  limit: number,
): Tally[] | undefined {
  const facet = own(own(known?.facets, table), facetId);
  if (!facet || (facet.limit < limit && facet.tallies.length === facet.limit)) return undefined;
  return facet.tallies.slice(0, limit).map(([packed, count]) => {
    const [value, filterValue] = decodeKey(packed, UNTYPED) as [SqlValue, SqlValue];
    return { value, filterValue, count };
  });
}
