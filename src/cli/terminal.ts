const MS_BETWEEN_UPDATES = 100;

let shownLabel = "";
let shownAt = 0;
const warned = new Set<string>();

/** Text from a file must not move the cursor, or break the line. */
const oneLine = (text: string): string => text.replace(/\s*\p{Cc}+\s*/gu, " ");

/** Everything but a command's result goes to standard error. */
export function say(text: string): void {
  endProgress();
  process.stderr.write(`${oneLine(text)}\n`);
}

/** A site is opened several times while it is made, so each warning is given only once. */
export function warn(text: string): void {
  if (!warned.has(text)) say(`Warning: ${text}`);
  warned.add(text);
}

/** Each warning so far of something in the site that will not work as written. */
export const differences = new Set<string>();

export function warnOfDifference(text: string): void {
  differences.add(text);
  warn(text);
}

/** On a terminal it is one line that is rewritten. In a log it is a line for each step. */
export function progress(label: string, fraction?: number): void {
  const isNew = label !== shownLabel;
  if (!isNew && (!process.stderr.isTTY || performance.now() - shownAt < MS_BETWEEN_UPDATES)) return;
  [shownLabel, shownAt] = [label, performance.now()];
  const percent = fraction === undefined ? "" : ` ${Math.floor(100 * fraction)}%`;
  process.stderr.write(process.stderr.isTTY ? `\r\x1b[K${oneLine(label)}${percent}` : `${oneLine(label)}\n`);
}

export function endProgress(): void {
  if (process.stderr.isTTY && shownLabel) process.stderr.write("\r\x1b[K");
  shownLabel = "";
}
