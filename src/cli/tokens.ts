import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { isRecord } from "../common/is-record";
import { foldName } from "../common/fold-name";
import { own } from "../core/config/lookup";
import type { Config } from "../core/config/schema";
import { valueText } from "../core/formats/value-text";
import type { Instance } from "../core/databases/instance";
import { findColumn } from "../core/schema/table-info";
import { toPluginValue } from "../plugins/values";
import { TOKENS_PLUGIN, type TokenHolder, type Tokens } from "../publishing/project";
import { namesIn, quoteName, tokenize, unquote } from "../sqlite/sql-text";
import type { Row } from "../sqlite/values";

/** About 66 bits. Anyone can try tokens offline, and key stretching adds only about 20 more. */
const LEAST_GUESSES_LOG10 = 20;

export function createToken(): string {
  return randomBytes(24).toString("hex");
}

function resolveSecret(given: unknown, label: string): string {
  if (typeof given === "string") return given;
  const { $env: variable, $file: path } = isRecord(given) ? given : ({} as Record<string, unknown>);
  if (typeof variable === "string" && process.env[variable]) return process.env[variable].trim();
  if (typeof variable === "string")
    throw new Error(`${label} needs the environment variable ${variable}, which is not set.`);
  if (typeof path === "string" && existsSync(path)) return readFileSync(path, "utf8").trim();
  throw new Error(
    typeof path === "string"
      ? `${label} needs the file ${path}, which does not exist.`
      : `${label} needs a token: text, {"$env": NAME} or {"$file": PATH}.`,
  );
}

/** The tokens that the config gives, as datasette-auth-tokens takes them. @param instance With no rules applied. */
export async function readTokens(config: Config, instance: Instance): Promise<Tokens> {
  const { tokens: listed = [], query } = own(config.plugins, TOKENS_PLUGIN) ?? {};
  if (!Array.isArray(listed)) throw new Error(`plugins.${TOKENS_PLUGIN}.tokens must be a list.`);
  const holders = listed.map((entry: unknown, i): TokenHolder => {
    const label = `Token ${i + 1} of ${TOKENS_PLUGIN}`;
    if (!isRecord(entry) || !isRecord(entry.actor)) throw new Error(`${label} needs a token and an actor.`);
    const token = resolveSecret(entry.token, label);
    return { token, secret: token, actor: entry.actor, label };
  });
  const queried = query === undefined ? { holders: [], tables: [] } : await tokensFromQuery(query, instance);
  holders.push(...queried.holders);
  const repeated = holders.find(
    (holder, i) => holders.findIndex(({ token }) => token === holder.token) !== i,
  );
  if (repeated) throw new Error(`${repeated.label} is the same as an earlier one. Give each its own.`);
  await assertStrong(holders);
  return { holders, tables: queried.tables };
}

/** The query finds one token by its id, so the ids to try are read from the column that it compares with. */
async function tokensFromQuery(query: unknown, instance: Instance): Promise<Tokens> {
  const { sql, database: named } = isRecord(query) ? query : { sql: query, database: undefined };
  if (typeof sql !== "string") throw new Error(`plugins.${TOKENS_PLUGIN}.query needs its sql.`);
  const database = typeof named === "string" ? instance.database(named) : instance.databases[0]!;
  const words = tokenize(sql);
  const at = words.indexOf(":token_id");
  const idColumn = unquote(
    words[at - 1] === "="
      ? words[at - 2]!
      : words[at + 1] === "="
        ? words[at + 3] === "."
          ? words[at + 4]!
          : words[at + 2]!
        : "''",
  );
  const schema = await database.schema();
  const mentioned = namesIn(sql);
  const tables = await Promise.all(
    schema.entries.filter(({ name }) => mentioned.has(foldName(name))).map(({ name }) => schema.table(name)),
  );
  const withIds = tables.filter((table) => findColumn(table, idColumn));
  if (at < 0 || withIds.length === 0)
    throw new Error(
      `The query of ${TOKENS_PLUGIN} must compare a column with :token_id, as in: where token_id = :token_id`,
    );

  const everyId = withIds
    .map(({ name }) => `select ${quoteName(idColumn)} from ${quoteName(name)}`)
    .join(" union ");
  const holders: TokenHolder[] = [];
  for (const [id = null] of await database.connection.all({ sql: everyId })) {
    let row: Row | undefined;
    const columns = await database.connection.each(
      { sql, params: { token_id: id } },
      (first) => ((row = first), false),
    );
    if (!columns.includes("token_secret"))
      throw new Error(`The query of ${TOKENS_PLUGIN} must return a token_secret column.`);
    if (!row) continue;
    const secret = valueText(row[columns.indexOf("token_secret")] ?? null);
    const fields = columns.flatMap((name, i) => {
      const value = toPluginValue(row![i] ?? null);
      return name.startsWith("actor_")
        ? [[name.slice("actor_".length), typeof value === "bigint" ? String(value) : value] as const]
        : [];
    });
    holders.push({
      token: `${valueText(id)}-${secret}`,
      secret,
      actor: Object.fromEntries(fields),
      label: `The token with id ${valueText(id)}`,
    });
  }
  const withSecrets = tables.filter((table) => findColumn(table, "token_secret"));
  return {
    holders,
    tables: (withSecrets.length > 0 ? withSecrets : withIds).map(({ name }) => ({
      database: database.name,
      table: name,
    })),
  };
}

async function assertStrong(holders: TokenHolder[]): Promise<void> {
  if (holders.length === 0) return;
  const [{ zxcvbn, zxcvbnOptions }, common, english] = await Promise.all([
    import("@zxcvbn-ts/core"),
    import("@zxcvbn-ts/language-common"),
    import("@zxcvbn-ts/language-en"),
  ]);
  zxcvbnOptions.setOptions({
    graphs: common.adjacencyGraphs,
    dictionary: { ...common.dictionary, ...english.dictionary },
  });
  const weak = holders.find(({ secret }) => zxcvbn(secret).guessesLog10 < LEAST_GUESSES_LOG10);
  if (weak)
    throw new Error(
      `${weak.label} is too weak: it could be guessed from the published files. Make one with: loupe create-token`,
    );
}
