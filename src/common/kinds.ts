/** What a field holds. A `list` and an `object` are JSON text, and a `key` refers to another table's rows. */
export type Kind = "number" | "time" | "text" | "list" | "object" | "key" | "bytes";
