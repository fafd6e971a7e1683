import { existsSync } from "node:fs";

const FOR_A_SERVER = "only a server needs it";
const FOR_A_HOST = "it is for Datasette's hosts, and the site goes on any static one";

const each = (flags: string, values: number, reason: string): [string, [number, string]][] =>
  flags.split(/\s+/).map((flag) => [flag, [values, reason]]);

/** Datasette's flags that do nothing here: how many values each takes, and why. */
export const IGNORED_FLAGS = new Map([
  ...each("--reload --root --pdb --nolock --create --default-deny", 0, FOR_A_SERVER),
  ...each(
    "--uds --secret --version-note --inspect-file --internal --ssl-keyfile --ssl-certfile --port -p",
    1,
    FOR_A_SERVER,
  ),
  ...each("--show-files --public --no-prod --debug --generate-vercel-json", 0, FOR_A_HOST),
  ...each(
    `--service --name -n --branch --cpu --timeout --apt-get-install --max-instances --min-instances --artifact-repository
    --artifact-region --artifact-project --tar --generate-dir --project --scope --token --vercel-json --app -a --org
    --region --create-volume --volume-name --create-db --memory`,
    1,
    FOR_A_HOST,
  ),
  ...each("--host", 1, "loupe serve answers this machine only"),
  ...each("--cors", 0, "a static host sets its own headers"),
  ...each("--spatialite", 0, "SQLite extensions cannot be loaded, so SQL that needs one fails"),
  ...each("--load-extension", 1, "SQLite extensions cannot be loaded, so SQL that needs one fails"),
  ...each("--plugin-secret", 3, "a static site would show the secret to everyone"),
]);

const COMMANDS = ["serve", "publish", "get", "inspect", "plugins", "create-token", "help"];
/** What may follow `datasette publish`. */
const TARGETS = ["cloudrun", "heroku", "vercel", "fly", "now"];
export const DEFAULT_SITE_FOLDER = "_site";

/** Splits as a shell would. */
function wordsOf(text: string): string[] {
  const words = text.match(/(?:[^\s"'\\]|\\.|"(?:[^"\\]|\\.)*"|'[^']*')+/gs) ?? [];
  return words.map((word) =>
    word.replace(
      /\\(.)|"((?:[^"\\]|\\.)*)"|'([^']*)'/gs,
      (_, escaped?: string, double?: string, single?: string) =>
        (escaped ?? double?.replace(/\\(["\\])/g, "$1") ?? single)!,
    ),
  );
}

/** Whether a flag that is Loupe's own as well has Datasette's other meaning here. */
function isIgnored(flag: string, next: string, command: string): boolean {
  if (flag === "--memory") return /^\d+[GM]i?$/.test(next);
  if (["--port", "-p", "--token"].includes(flag)) return command === "publish";
  return IGNORED_FLAGS.has(flag);
}

/**
 * Rewrites a command line that was written for Datasette into what the parser can take: flags with two values
 * are joined, `--extra-options` is opened, and each flag that does nothing becomes `--ignored=FLAG`.
 */
export function fromDatasette(given: string[]): string[] {
  let command = COMMANDS.includes(given[0] ?? "") ? given[0]! : "serve";
  if (!["serve", "publish", "get"].includes(command)) return given;
  const left = given.slice(command === given[0] ? 1 : 0);
  const words: string[] = [];
  const last: string[] = [];
  if (command === "publish" && TARGETS.includes(left[0] ?? "") && !existsSync(left[0]!)) {
    left.shift();
    // An --out that is given comes later, and wins.
    words.push(`--out=${DEFAULT_SITE_FOLDER}`);
  }
  for (let word = left.shift(); word !== undefined; word = left.shift()) {
    if (word === "--") words.push(word, ...left.splice(0));
    if (word === "--") break;
    const [, written = word, attached] = /^(--[\w-]+)=(.*)$/s.exec(word) ?? [];
    const next = attached ?? left[0] ?? "";
    const flag =
      written === "-h" && /^(localhost|[\d.]+|[\da-f]*:[\da-f:]*)$/.test(next) ? "--host" : written;
    const take = (count: number): string[] => {
      const values =
        attached === undefined ? left.splice(0, count) : [attached, ...left.splice(0, count - 1)];
      if (values.length < count)
        throw new Error(`${flag} takes ${count === 1 ? "a value" : `${count} values`}.`);
      return values;
    };
    if (flag === "--extra-options") left.unshift(...wordsOf(take(1)[0]!));
    else if (flag === "-s" || flag === "--setting")
      words.push(`--setting=${take(next.includes("=") ? 1 : 2).join("=")}`);
    // Before 1.0, --config gave one setting.
    else if (flag === "--config" && /^\w\w+:/.test(next) && !existsSync(next))
      words.push(`--setting=${take(1)[0]!.replace(":", "=")}`);
    else if (flag === "--get" && command === "serve") [command, last[0]] = ["get", take(1)[0]!];
    else if (isIgnored(flag, next, command))
      words.push((take(IGNORED_FLAGS.get(flag)![0]), `--ignored=${flag}`));
    else words.push(flag === "--crossdb" ? "--memory" : word);
  }
  const isNamed = command !== "serve" || given[0] === command;
  return [...(isNamed ? [command] : []), ...words, ...last];
}
