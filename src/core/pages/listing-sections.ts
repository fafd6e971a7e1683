/** The parts of a database's page, each by the kind of thing that it lists. */
export const LISTING_SECTIONS = [
  ["table", "Tables"],
  ["view", "Views"],
  ["query", "Queries"],
] as const;
