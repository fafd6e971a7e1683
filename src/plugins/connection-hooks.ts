import { messageOf } from "../common/errors";
import type { Accumulator, SqlFunction } from "../sqlite/statements/functions";
import type { SqlValue } from "../sqlite/values";
import { hooksOf, importSource, type PluginCode, type PluginModule } from "./module";
import type { Plugin } from "./public";
import { pluginFailure } from "./registry";
import { toPluginValue, toSqlValue } from "./values";

/** A plugin that has `prepareConnection`, as a worker is told of it. */
export interface ConnectionPlugin {
  name: string;
  code: PluginCode;
  /** Its config, by database. */
  configs: Map<string, Record<string, unknown> | undefined>;
}

/** Listed apart from the other built-ins, so that the worker's bundle holds none of their pages. */
const CONNECTION_BUILTINS: Record<string, () => Promise<PluginModule>> = {
  "datasette-json-html": () => import("./builtin/json-html"),
  "datasette-haversine": () => import("./builtin/haversine"),
};

/** Loads the plugins on this thread, and returns what gives each database's SQL functions. */
export async function loadSqlFunctions(
  plugins: ConnectionPlugin[],
  report: (text: string) => void,
): Promise<(database: string) => SqlFunction[]> {
  const loaded: (ConnectionPlugin & { plugin: Plugin })[] = [];
  for (const one of plugins) {
    try {
      const { code } = one;
      const module = "builtin" in code ? CONNECTION_BUILTINS[code.builtin]!() : importSource(code.source);
      loaded.push({ ...one, plugin: hooksOf(await module) });
    } catch (error) {
      report(pluginFailure(one.name, "a worker, where it may not use the page outside its hooks", error));
    }
  }
  return (database) =>
    loaded.flatMap(({ name, plugin, configs }) => {
      try {
        return functionsOf(name, plugin, database, configs.get(database));
      } catch (error) {
        report(pluginFailure(name, "prepareConnection", error));
        return [];
      }
    });
}

function functionsOf(
  pluginName: string,
  plugin: Plugin,
  database: string,
  config?: Record<string, unknown>,
): SqlFunction[] {
  const functions: SqlFunction[] = [];
  const blaming = <T>(name: string, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw new Error(`${name}(), from the plugin ${pluginName}, failed: ${messageOf(error)}`, {
        cause: error,
      });
    }
  };
  const converted = (values: SqlValue[]): SqlValue[] => values.map(toPluginValue);
  plugin.prepareConnection?.({
    database,
    config,
    addFunction(name, call) {
      functions.push({ name, call: (values) => blaming(name, () => toSqlValue(call(...converted(values)))) });
    },
    addAggregate(name, aggregate) {
      const start = (): Accumulator => {
        let state = blaming(name, () => aggregate.start());
        return {
          step: (values) => void (state = blaming(name, () => aggregate.step(state, ...converted(values)))),
          result: () => blaming(name, () => toSqlValue(aggregate.result(state))),
        };
      };
      functions.push({ name, start });
    },
  });
  return functions;
}
