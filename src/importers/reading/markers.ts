/** What people, statistics offices, R, pandas, spreadsheets and database dumps write where a value is missing. */
const MARKER = new RegExp(
  "^(?:" +
    [
      String.raw`[(<[]?(?:n\.? ?a\.?|n/[ad]|n\.d\.|na[nt]|null|none|nil|missing)[)>\]]?`,
      String.raw`\\N|[-–—−‒.…?*:_#†‡]{1,8}|\p{Sc} *-|- *\p{Sc}`,
      String.raw`#(?:n/a|nv|div/0!|value!|ref!|name\?|num!|null!|spill!|calc!|error!)`,
      // A cell that is withheld or does not apply, in the tables of the US Census Bureau and the UK's ONS.
      String.raw`\([dnsx]\)|\[[cxz]\]`,
      "0000-00-00(?: 00:00:00)?",
    ].join("|") +
    ")$",
  "iu",
);

export function isMarker(trimmed: string): boolean {
  return MARKER.test(trimmed);
}

/** Python writes None for a missing value, but a person who counts children or pays a fee means zero. */
export function mayMeanZero(marker: string): boolean {
  return /^(?:none|nil)$/i.test(marker);
}
