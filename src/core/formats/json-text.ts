import { readableText } from "../../common/stray-bytes";

/** Text that is JSON already. */
export class RawJson {
  constructor(readonly text: string) {}
}

/** The strings, numbers, words and punctuation of valid JSON, as they were written. */
export function jsonTokens(text: string): string[] {
  return text.match(/"[^"\\]*(?:\\.[^"\\]*)*"|[^\s"[\]{},:]+|\S/g) ?? [];
}

const spaced = (token: string): string => (token === "," || token === ":" ? `${token} ` : token);

/** Embeds JSON without parsing it, which would round its 64-bit integers. */
export function embedJson(text: string): RawJson {
  return new RawJson(jsonTokens(readableText(text)).map(spaced).join(""));
}

/** Indents valid JSON, leaving each number as it was written. */
export function indentJson(text: string): string {
  const tokens = jsonTokens(text);
  let depth = 0;
  const newLine = (): string => `\n${"  ".repeat(Math.min(depth, 40))}`;
  const opens = (token?: string): boolean => token === "[" || token === "{";
  const closes = (token?: string): boolean => token === "]" || token === "}";
  const laidOut = tokens.map((token, i) => {
    if (opens(token) && !closes(tokens[i + 1])) return (depth++, token + newLine());
    if (closes(token) && !opens(tokens[i - 1])) return (depth--, newLine() + token);
    return token === "," ? token + newLine() : spaced(token);
  });
  return laidOut.join("");
}

/** Writes JSON as Python's json.dumps does. It takes bigints, and Maps for objects whose keys are data. */
export function toJson(value: unknown): string {
  if (value instanceof RawJson) return value.text;
  if (typeof value === "bigint") return String(value);
  if (typeof value === "string") {
    const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    return JSON.stringify(readableText(value)).replace(/[\u007f-\uffff]/g, escape);
  }
  if (Array.isArray(value)) return `[${value.map(toJson).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  const entries = value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value);
  const members = entries.filter(([, item]) => item !== undefined);
  return `{${members.map(([key, item]) => `${toJson(key)}: ${toJson(item)}`).join(", ")}}`;
}
