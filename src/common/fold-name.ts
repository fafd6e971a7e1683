/** SQLite compares names without regard to case, but only for ASCII letters. */
export function foldName(name: string): string {
  const lower = name.toLowerCase();
  return lower === name ? name : name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The name itself, or else the first of `name_1`, `name_2`… that is not taken. */
export function freeName(
  wanted: string,
  isTaken: (name: string) => boolean,
  { first = 1, mark = "_" } = {},
): string {
  let name = wanted;
  for (let n = first; isTaken(name); n++) name = `${wanted}${mark}${n}`;
  return name;
}
