export type Affinity = "INTEGER" | "REAL" | "NUMERIC" | "TEXT" | "BLOB";

/** https://www.sqlite.org/datatype3.html#determination_of_column_affinity */
export function affinityOf(type: string, strict = false): Affinity {
  if (/int/i.test(type)) return "INTEGER";
  if (/char|clob|text/i.test(type)) return "TEXT";
  if (/blob|^$/i.test(type) || (strict && /^any$/i.test(type))) return "BLOB";
  return /real|floa|doub/i.test(type) ? "REAL" : "NUMERIC";
}
