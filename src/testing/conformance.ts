import { readFixture } from "./databases";

/** What Datasette answered for one path. */
export interface Case {
  path: string;
  status: number;
  json?: string;
  csv?: string;
  lines?: string;
  walk?: string;
}

type Get = (path: string) => Promise<{ status: number; text: string }>;
type Parsed = Record<string, unknown>;

export const CASES = readFixture("cases.jsonl")
  .toString()
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line) as Case);

const NOT_RECORDED = ["query_ms", "toggle_url", "next_url", "link"];

/** Keeps each number's type and digits, which JSON.parse alone would lose. */
export function parseExactly(json: string): Parsed {
  const boxed = json.replace(/("(?:\\.|[^"\\])*")|-?(?:\d[\w.+-]*|Infinity)/g, (number, text?: string) => {
    return text ?? (/^-?\d+$/.test(number) ? `{"integer": "${number}"}` : `{"real": "${Number(number)}"}`);
  });
  return JSON.parse(boxed, (key, value: unknown) =>
    NOT_RECORDED.includes(key) ? undefined : value,
  ) as Parsed;
}

/** Every row, following `next` to the end. */
export async function walk(get: Get, path: string, mostPages = 500): Promise<unknown[]> {
  const rows: unknown[] = [];
  for (let href = path, pages = 0; pages < mostPages; pages++) {
    const { text } = await get(href);
    const { next_url: next, error } = JSON.parse(text) as { next_url: string | null; error?: string };
    if (error) throw new Error(`${href}: ${error}`);
    rows.push(...(parseExactly(text).rows as unknown[]));
    if (next === null) return rows;
    href = next;
  }
  throw new Error(`${path} has no last page.`);
}

/** What came and what Datasette gave, in a form that can be compared. */
export async function compare(get: Get, recorded: Case): Promise<[came: unknown, wanted: unknown]> {
  const { status, text } = await get(recorded.path);
  if (status !== recorded.status) return [{ status, text }, { status: recorded.status }];
  if (recorded.csv !== undefined) return [text, recorded.csv];
  if (recorded.lines !== undefined) return [text, recorded.lines];
  if (recorded.walk !== undefined) return [await walk(get, recorded.path), parseExactly(recorded.walk)];
  const came = parseExactly(text);
  if (recorded.json === undefined)
    return [
      [came.ok, typeof came.error],
      [false, "string"],
    ];
  return [came, parseExactly(recorded.json)];
}
