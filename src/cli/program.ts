import { Command, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json";
import { DEFAULT_PART_MB } from "../publishing/build-site";
import { createToken } from "./tokens";
import { get, inspect, plugins, publish, serve } from "./commands";
import { DESCRIPTIVE_FLAGS } from "./inputs/flags";

const FILES = "SQLite files, files to import, or one configuration folder";

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function numberFrom(least: number, most: number): (text: string) => number {
  return (text) => {
    if (text.trim() && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a number from ${least} to ${most}.`);
  };
}

function withConfig(command: Command): Command {
  return command
    .option("-m, --metadata <file>", "metadata, in JSON or YAML")
    .option("-c, --config <file>", "config, in JSON or YAML")
    .option("--plugins-dir <folder>", "a folder of JavaScript plugins");
}

/** Datasette's flags. `fromDatasette` has already joined those with two values, and opened `--extra-options`. */
function withSiteFlags(command: Command): Command {
  command
    .option("-i, --immutable <file>", "one more database (repeatable)", repeated)
    .option(
      "--install <plugin>",
      "switch on a built-in plugin, or add a JavaScript one (repeatable)",
      repeated,
    )
    .option("--template-dir <folder>", "a folder of Jinja templates")
    .option("--static <mount:folder>", "put a folder's files under /MOUNT/ (repeatable)", repeated)
    .option(
      "-s, --setting <name value>",
      "a setting, or any config key by its dotted path (repeatable)",
      repeated,
    )
    .option("--extra-options <text>", "more of these flags, in one string")
    .option("--memory", "list the database _memory")
    .addOption(new Option("--ignored <flag>").argParser(repeated).hideHelp());
  for (const key of DESCRIPTIVE_FLAGS) command.option(`--${key} <text>`, `the site's ${key}`);
  return command;
}

function withInputs(command: Command): Command {
  return withSiteFlags(withConfig(command))
    .option("--fts <table:columns>", "build a search index on those columns (repeatable)", repeated)
    .option(
      "--read <table.key=value>",
      "choose how a file is imported, such as sales.column.day=dmy (repeatable)",
      repeated,
    )
    .option(
      "--link <table.column:table.column>",
      "treat a column as a foreign key, such as flights.origin:airports.iata (repeatable)",
      repeated,
    );
}

export function createProgram(): Command {
  const program = new Command("loupe")
    .description("Serve and publish data as a static site that anyone can explore.")
    .version(version)
    .configureHelp({ helpWidth: 100 })
    .configureOutput({
      outputError: (text, write) => write(`${text.replace(/^error/, "Error").replace(/\n(?=.)/g, " ")}`),
    });

  withInputs(program.command("serve", { isDefault: true }))
    .description("serve the app and some files to this machine (the default command)")
    .argument("[files...]", FILES)
    .option("-p, --port <number>", "the port, or 0 for any free one", numberFrom(0, 65535), 8001)
    .option("-o, --open", "open it in a browser")
    .action(serve);

  withInputs(program.command("publish"))
    .description("write a static site that opens on the data")
    .argument("[files...]", FILES)
    .requiredOption("-o, --out <folder>", "where to write it: a new or empty folder, or an earlier site")
    .option(
      "--part-size <megabytes>",
      "the size of the parts that a database is split into",
      numberFrom(0.01, 99),
      DEFAULT_PART_MB,
    )
    .option(
      "--columns <table:columns>",
      "of a large table's columns, write only these for facets and sorts (repeatable)",
      (value, earlier: string[] | false | undefined) => repeated(value, earlier || []),
    )
    .option("--no-columns", "write no table's columns")
    .option("--site-url <address>", "the address that it will have, for search engines and link previews")
    .option("--github-workflow", "also write the GitHub Actions workflow that publishes on each push")
    .option("--strict", "write nothing if any plugin, config key, template or query will not work")
    .action(publish);

  withInputs(program.command("get"))
    .description("print the answer to a Datasette path")
    .usage("[options] <files...> <path>")
    .argument("<files-then-path...>", "the files, then a path such as '/data/table.json?_size=5'")
    .option("--actor <json>", "answer as this actor")
    .action(get);

  program
    .command("inspect")
    .description("print each database's hash, size and row counts as JSON")
    .argument("<files...>", FILES)
    .option("--inspect-file <file>", "write it to a file")
    .action(inspect);

  withConfig(program.command("plugins"))
    .description("list the plugins that a config installs, with their hooks")
    .argument("[folder...]", "a configuration folder")
    .option("--all", "include every built-in plugin")
    .action(plugins);

  program
    .command("create-token")
    .description("print a strong random token")
    .action(() => void process.stdout.write(`${createToken()}\n`));
  return program;
}
