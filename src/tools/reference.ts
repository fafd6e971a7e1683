import { createProgram } from "../cli/program";
import { ACTIONS } from "../core/access/permissions";
import {
  DATABASE_KEYS,
  DESCRIPTIVE_KEYS,
  INSTANCE_KEYS,
  QUERY_KEYS,
  REPORT_KEYS,
  SHARED_KEYS,
  TABLE_KEYS,
} from "../core/config/schema";
import { SETTINGS } from "../core/config/settings";
import { QUERY_EXTRAS } from "../core/query/query-replies";
import { OPERATORS } from "../core/table/operators";
import { ROW_EXTRAS } from "../core/table/row-replies";
import { TABLE_EXTRAS } from "../core/table/table-extras";
import { format, resolveConfig } from "prettier";
import * as v from "valibot";
import { AGGREGATES, COMPARISONS, LISTED_AGGREGATES } from "../common/aggregates";
import { PERIODS } from "../common/periods";

const GENERATED = "<!-- Generated from the code by `npm run docs`. Do not edit. -->";
const code = (text: unknown): string => `\`${String(text)}\``;

function table(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function keys(heading: string, entries: v.ObjectEntries): string {
  const rows = Object.entries(entries).map(([name, schema]) => {
    const help = v.getDescription(("wrapped" in schema ? schema.wrapped : schema) as v.GenericSchema);
    if (!help) throw new Error(`The config key ${name} has no description.`);
    return [code(name), help];
  });
  return `### ${heading}\n\n${table(["Key", "Meaning"], rows)}`;
}

function extras(): string {
  const scopes = Object.entries({ table: TABLE_EXTRAS, row: ROW_EXTRAS, query: QUERY_EXTRAS });
  const rows = [...new Set(scopes.flatMap(([, all]) => Object.keys(all)))].map((name) => {
    const having = scopes.filter(([, all]) => name in all);
    return [code(name), having.map(([scope]) => scope).join(", "), having[0]![1][name]!.help];
  });
  return table(["Extra", "On", "Gives"], rows);
}

function reference(): string[] {
  const settings = Object.entries(SETTINGS).map(([name, { initial, help }]) => [
    code(name),
    code(initial),
    help,
  ]);
  const actions = Object.entries(ACTIONS).map(([name, { on, help, needs }]) => [
    code(name),
    on,
    help,
    needs ? code(needs) : "",
  ]);
  return [
    "# Reference",
    GENERATED,
    "## Filter operators",
    "Each is an argument of a table's address: `column__operator=value`.",
    table(
      ["Operator", "In the form", "Notes"],
      OPERATORS.map(({ key, words, help }) => [code(key), words, help]),
    ),
    "## Aggregates",
    "Each is a figure of a [summary](summarise.md): `_agg=count`, or `_agg=sum:fare`.",
    table(
      ["Aggregate", "In the page", "Gives"],
      LISTED_AGGREGATES.map((name) => [code(name), AGGREGATES[name].words, AGGREGATES[name].help]),
    ),
    "Each of these stands before another figure: `_agg=share:count`, or `_agg=change:avg:fare`.",
    table(
      ["Comparison", "In the page", "Gives"],
      Object.entries(COMPARISONS).map(([name, { words, help }]) => [code(name), words, help]),
    ),
    "## Periods",
    "Each follows the name of a time and a colon: `sold:month`.",
    table(
      ["Period", "Its values"],
      Object.entries(PERIODS).map(([name, { example }]) => [code(name), code(example)]),
    ),
    "## Settings",
    table(["Setting", "Default", "Meaning"], settings),
    "## Config keys",
    keys("At every level", { ...DESCRIPTIVE_KEYS, ...SHARED_KEYS }),
    keys("The instance", INSTANCE_KEYS),
    keys("A database", DATABASE_KEYS),
    keys("A table or view", TABLE_KEYS),
    keys("A canned query", QUERY_KEYS),
    keys("A report", REPORT_KEYS),
    "## JSON extras",
    "Ask for them with `?_extra=`, repeated or split by commas. `extras` lists those that a page has.",
    extras(),
    "## Actions",
    "These are the keys of a `permissions` block.",
    table(["Action", "On", "Lets the actor", "Also needs"], actions),
  ];
}

function cliReference(): string[] {
  const program = createProgram();
  const sections = [program, ...program.commands].flatMap((command) => [
    `## ${command === program ? "loupe" : `loupe ${command.name()}`}`,
    `\`\`\`text\n${command.helpInformation()}\`\`\``,
  ]);
  return ["# The loupe command", GENERATED, "[Publishing](publishing.md) shows it in use.", ...sections];
}

/** What each generated page should hold, by its path. */
export async function generatedDocs(): Promise<Map<string, string>> {
  const pages = new Map<string, string>();
  for (const [filepath, blocks] of Object.entries({
    "docs/reference.md": reference(),
    "docs/cli.md": cliReference(),
  })) {
    pages.set(filepath, await format(blocks.join("\n\n"), { ...(await resolveConfig(filepath)), filepath }));
  }
  return pages;
}
