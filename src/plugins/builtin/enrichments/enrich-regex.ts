import { messageOf } from "../../../common/errors";
import type { Enrichment, EnrichmentConfig, RowOutcome } from "../../public";
import { matchAll } from "./regex-matcher";
import { valueText } from "./wording";

/** An escape, a character class, or the opening of a group that captures, with its name if it has one. */
const PATTERN_PART = /\\.|\[(?:\\.|[^\]\\])*\]|(\()(?:\?P?<(?![=!])([^>]*)>|(?!\?))/gs;

/** The pattern, and a column for each of its groups. */
function compile(config: EnrichmentConfig): { pattern: RegExp; columns: string[] } {
  const columns: string[] = [];
  const prefix = String(config.prefix ?? "").trim() || String(config.source);
  const source = String(config.pattern).replace(PATTERN_PART, (part, opening?: string, name?: string) => {
    if (!opening) return part;
    columns.push(name ?? `${prefix}_${columns.length + 1}`);
    // Datasette's users know Python's (?P<name>…).
    return part.replace("(?P<", "(?<");
  });
  let pattern: RegExp;
  try {
    // Unicode mode refuses harmless escapes such as \-, so it is on only where it is needed.
    pattern = new RegExp(source, (config.ignoreCase ? "i" : "") + (/\\[pPu]\{/.test(source) ? "u" : ""));
  } catch (error) {
    throw new Error(
      `The pattern is not a valid regular expression: ${messageOf(error).split(": ").at(-1)}. Correct it and try again.`,
      { cause: error },
    );
  }
  if (columns.length === 0)
    throw new Error(
      "The pattern has no groups. Put brackets round each part to keep, as in (?<year>\\d{4}).",
    );
  return { pattern, columns };
}

export const regexEnrichment: Enrichment = {
  name: "Extract with a regular expression",
  slug: "regex",
  description: "Put each group of a pattern's first match into a column.",
  fields: [
    { name: "source", label: "Source column", type: "column", required: true },
    {
      name: "pattern",
      label: "Pattern",
      required: true,
      help: "A named group, such as (?<year>\\d{4}), fills the column of that name. Rows that do not match are left alone.",
    },
    {
      name: "prefix",
      label: "Prefix for numbered groups",
      help: "Other groups fill PREFIX_1, PREFIX_2 and so on. If this is empty, it is the source column's name.",
    },
    { name: "ignoreCase", label: "Ignore case", type: "checkbox" },
  ],

  outputColumns: ({ config }) => compile(config).columns.map((name) => ({ name })),

  async enrichBatch({ config, rows, signal }) {
    const { pattern, columns } = compile(config);
    const sources = rows.map((row) => row[String(config.source)]);
    if (sources.includes(undefined)) throw new Error(`The table has no column called ${config.source}.`);
    const matches = await matchAll(pattern, sources.map(valueText), signal);
    return matches.map((groups, row): RowOutcome => {
      if (groups === "too slow")
        return {
          error: "The pattern took too long on this row. Avoid a repeat inside a repeat, such as (a+)+.",
        };
      if (!groups || sources[row] === null) return null;
      return { values: Object.fromEntries(columns.map((name, i) => [name, groups[i + 1] ?? null])) };
    });
  },
};
