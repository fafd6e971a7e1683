import jsTokens from "js-tokens";

// A value that a template prints into its script may come from a cell, which a link can choose. It must stay data.

const PLACE = /\$loupeValue(\d+)\$/g;
const DATA_WORDS = /^([[\]{},:+-]|true|false|null|True|False|None|NaN|Infinity)$/;

const unicodeEscape = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Whether it is one word, or a literal such as JSON is. */
function isData(value: string): boolean {
  if (/^[\w$.-]*$/.test(value)) return true;
  return [...jsTokens(value)].every((token) =>
    token.type === "StringLiteral"
      ? token.closed
      : /^(NumericLiteral|WhiteSpace|LineTerminatorSequence)$/.test(token.type) ||
        DATA_WORDS.test(token.value),
  );
}

/** @param parts A script's own text at even places, and the values that were printed into it at odd ones. */
export function withValues(parts: string[]): { text: string; quoted: string[] } {
  const quoted: string[] = [];
  const fitted = (value: string, type: string): string => {
    if (/Comment$/.test(type)) return "";
    if (type === "RegularExpressionLiteral") return value.replace(/[^\w |-]/g, unicodeEscape) || "(?:)";
    // An escape that the value already has is kept, as `tojson` writes them.
    if (type === "StringLiteral" || type.includes("Template"))
      return value.replace(/\\.|["'`${\\\r\n]/g, (mark) => (mark.length > 1 ? mark : unicodeEscape(mark)));
    if (isData(value)) return value;
    quoted.push(value);
    return JSON.stringify(value);
  };
  if (parts.length === 1) return { text: parts[0]!, quoted };
  const outline = parts.map((part, i) => (i % 2 === 0 ? part : `$loupeValue${i}$`)).join("");
  const pieces = Array.from(jsTokens(outline), ({ type, value }) =>
    value.replace(PLACE, (_, index: string) => fitted(parts[Number(index)]!, type)),
  );
  return { text: pieces.join(""), quoted };
}
