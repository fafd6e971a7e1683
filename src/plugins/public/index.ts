// All that a plugin may rely on. These are types only, so a plugin imports nothing when it runs.
export type * from "./api";
export type * from "./content";
export type * from "./enrichments";
export type * from "./hooks";
export type * from "./rows";
export type * from "./summaries";
