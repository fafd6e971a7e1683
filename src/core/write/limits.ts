/** A write holds the database in memory three times over, and stores all of it again. */
export const MAX_WRITABLE_BYTES = 250e6;
