/** Which worker keeps something's columns: the store's, the one for views that SQLite must read, or none. */
export type Keeper = "store" | "views" | "nobody";
