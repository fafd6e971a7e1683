import { isRecord } from "../../common/is-record";
import { version } from "../../../package.json";
import { matchesAllow } from "../access/allow";
import { own } from "../config/lookup";
import { RequestError } from "../errors";
import { isJson } from "../formats/is-json";
import type { Href } from "../addresses/href";
import type { Instance } from "../databases/instance";
import type { Request } from "../requests/request";

const SECRET_NAME = /secret|key|password|token|hash|dsn/i;

function redacted(value: unknown, inPlugins = false): unknown {
  if (Array.isArray(value)) return value.map((item) => redacted(item, inPlugins));
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([name, item]: [string, unknown]) => {
    const isSecret = inPlugins && SECRET_NAME.test(name) && typeof item !== "object";
    return [name, isSecret ? "***" : redacted(item, inPlugins || name === "plugins")] as const;
  });
  return Object.fromEntries(entries);
}

async function versions({ memory }: Instance): Promise<object> {
  const column = async (sql: string): Promise<unknown[]> => (await memory.connection.all({ sql })).flat();
  return {
    loupe: { version },
    datasette: { version: "1.0a37", note: "The release whose answers Loupe gives." },
    sqlite: {
      version: (await column("select sqlite_version()"))[0],
      fts_versions: ["FTS5", "FTS4", "FTS3"],
      extensions: { json1: null },
      compile_options: await column("select * from pragma_compile_options"),
    },
  };
}

function tryAllow(href: Href): object {
  const read = (name: string, example: string): unknown => {
    const text = href.get(name) ?? example;
    if (!isJson(text)) throw new RequestError(`The ${name} is not valid JSON.`);
    return JSON.parse(text);
  };
  const [actor, allow] = [read("actor", '{"id": "root"}'), read("allow", '{"id": "*"}')];
  if (actor !== null && !isRecord(actor)) throw new RequestError("The actor must be an object, or null.");
  if (allow !== null && typeof allow !== "boolean" && !isRecord(allow))
    throw new RequestError("The allow block must be an object, true or false.");
  return { actor, allow, result: matchesAllow(actor, allow ?? true) };
}

/** The pages under `/-/` that describe the instance. */
export const INTROSPECTION: Record<string, (instance: Instance, href: Href) => object | Promise<object>> = {
  plugins: ({ options }) => options.plugins ?? [],
  actor: ({ permissions }) => ({ actor: permissions.actor }),
  "allow-debug": (_, href) => tryAllow(href),
  versions,
  settings: ({ settings }) => settings,
  config: ({ config }) => redacted(config) as object,
  metadata: ({ config }) => redacted({ ...config, settings: undefined }) as object,
  databases: ({ databases, memory, options }) => ({
    databases: (options.files.length === 0 && memory.isListed ? [memory] : databases).map(
      ({ file: { name, path, size } }) => {
        return { name, route: name, path, size, is_mutable: false, is_memory: path === null, hash: null };
      },
    ),
  }),
};

export async function introspect({ instance, route, href }: Request): Promise<object> {
  const describe = own(INTROSPECTION, route.action ?? "");
  if (!describe) throw new RequestError(`Page not found: ${href.path}`, 404);
  return describe(instance, href);
}

export interface SchemaText {
  database: string;
  table?: string;
  schema: string;
}

/** `/-/schema` for the instance, a database or a table. */
export async function schemasOf(request: Request): Promise<SchemaText[]> {
  const { route, instance } = request;
  const schemas: SchemaText[] = [];
  for (const database of route.database === undefined ? instance.databases : [request.database]) {
    const schema = await database.schema();
    const table = route.table === undefined ? undefined : schema.entry(route.table)?.name;
    if (route.table !== undefined && !table) throw new RequestError(`Table not found: ${route.table}`, 404);
    schemas.push({ database: database.name, table, schema: await schema.definition(table) });
  }
  return schemas;
}
