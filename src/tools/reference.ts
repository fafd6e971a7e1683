import type { Command } from "commander";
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
    "Use this page to look up a name for an [address](api.md) or a [config file](customising.md).",
    "## Filter operators",
    "To filter a table, add `column__operator=value` to its address. For example, `?year__gt=1900` keeps the rows whose year is more than 1900.",
    table(
      ["Operator", "In the form", "Notes"],
      OPERATORS.map(({ key, words, help }) => [code(key), words, help]),
    ),
    "## Aggregates",
    "These are the figures that a [summary](summarise.md) can show, as in `_agg=count` or `_agg=sum:fare`.",
    table(
      ["Aggregate", "In the page", "Gives"],
      LISTED_AGGREGATES.map((name) => [code(name), AGGREGATES[name].words, AGGREGATES[name].help]),
    ),
    "To compare a figure across groups, put one of these before it, as in `_agg=share:count` or `_agg=change:avg:fare`.",
    table(
      ["Comparison", "In the page", "Gives"],
      Object.entries(COMPARISONS).map(([name, { words, help }]) => [code(name), words, help]),
    ),
    "## Periods",
    "To use a part of a time as a [field](fields.md), put its period after a colon, as in `sold:month`.",
    table(
      ["Period", "Its values"],
      Object.entries(PERIODS).map(([name, { example }]) => [code(name), code(example)]),
    ),
    "## Settings",
    "Put these under `settings:` in a config file, or give the command `--setting NAME VALUE`.",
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
    "These are the keys of a `permissions` block, each of which takes a [rule](access.md#writing-rules).",
    table(["Action", "On", "Lets the actor", "Also needs"], actions),
  ];
}

const CLI_EXAMPLE = `loupe data.db --open                    # explore it on this machine
loupe publish data.db -o site/          # write it as a static site
loupe get data.db /data/table.json      # print one answer`;

/** A command's help, less the options that `serve` has listed already. */
function helpBeside(serve: Command, command: Command): string {
  const listed = new Set(serve.options.map(({ flags }) => flags));
  if (command === serve || !command.options.some(({ long }) => long === "--link")) {
    return `\`\`\`text\n${command.helpInformation()}\`\`\``;
  }
  for (const option of command.options) if (listed.has(option.flags)) option.hideHelp();
  const shared = "It also takes the options of `loupe serve`, apart from `--port` and `--open`.";
  return `\`\`\`text\n${command.helpInformation()}\`\`\`\n\n${shared}`;
}

function cliReference(): string[] {
  const program = createProgram();
  const serve = program.commands.find((command) => command.name() === "serve")!;
  return [
    "# The loupe command",
    GENERATED,
    "Use the command to work from a terminal or a script. The [README](../README.md) says how to install it, and [Publishing](publishing.md#with-the-command) says what files it takes.",
    `\`\`\`sh\n${CLI_EXAMPLE}\n\`\`\``,
    ...[program, ...program.commands].flatMap((command) => [
      `## ${command === program ? "loupe" : `loupe ${command.name()}`}`,
      helpBeside(serve, command),
    ]),
  ];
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
