import { existsSync, readFileSync } from "node:fs";
import type { Config } from "../../core/config/schema";
import { findBuiltin } from "../../plugins/builtins";
import type { Remarks } from "./config-files";

/** These tune or deploy a server. */
const NEEDLESS =
  /^(datasette[-_](publish[-_]\w+|hashed[-_]urls|gzip|cors|sentry|debug[-_]asgi|block)|pysqlite3[\w-]*|datasette)([=<>~]|$)/;
const GUARDS = " Whatever it kept private will be public, unless an allow block covers it.";

/** Datasette hands an `--install` to pip as it is, so one may name several packages, and pip's own flags. */
export function eachPackage(entry: string): string[] {
  if (existsSync(entry)) return [entry];
  const words = entry
    .trim()
    .split(/(?<![=<>~!@;]|[=<>~!@;]\s+)\s+(?![\s=<>~!@;])|,\s*(?=[a-z][\w.-]*(?![\w.-]*\]))/i);
  return words.map((word) => word.replace(/,$/, "")).filter((word) => word && !word.startsWith("-"));
}

/** The entries of `install` that Loupe can load. It remarks on the others. */
export function withoutPythonPackages(
  entries: string[],
  isJavaScript: (entry: string) => boolean,
  remarks: Remarks,
): string[] {
  return entries.filter((entry) => {
    if (findBuiltin(entry) || isJavaScript(entry)) return true;
    if (NEEDLESS.test(entry)) remarks.notes.push(`${entry} was left out, since only a server needs it.`);
    else remarks.differences.push(pythonPackage(entry));
    return false;
  });
}

export function pythonPackage(name: string): string {
  return `${name} is a Python package, which Loupe cannot run. Take it out of --install and the config, and write what you need of it as a JavaScript plugin.${/auth|permission|acl/.test(name) ? GUARDS : ""}`;
}

const AS_FUNCTIONS = "extraTemplateVars, whose functions are also filters and tests,";
/** Datasette's hooks that Loupe has under another name, or not at all. */
const OTHER_HOOKS: Record<string, string | undefined> = {
  prepare_jinja2_environment: AS_FUNCTIONS,
  jinja2_environment_from_request: AS_FUNCTIONS,
  extra_body_script: "extraJsUrls",
  permission_resources_sql: "permissionAllowed",
  register_permissions: "registerActions",
  publish_subcommand: "publish",
  jump_items_sql: "menuLinks",
  asgi_wrapper: undefined,
  skip_csrf: undefined,
  shutdown: undefined,
  register_commands: undefined,
  register_events: undefined,
  register_token_handler: undefined,
};

export function pythonFile(path: string): string {
  const hooks = [...readFileSync(path, "utf8").matchAll(/@hookimpl.*\s+(?:async\s+)?def\s+(\w+)/g)].map(
    ([, hook]) => hook!,
  );
  const steps = hooks.map((hook) => {
    const camelCase = hook.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
    const equivalent = Object.hasOwn(OTHER_HOOKS, hook) ? OTHER_HOOKS[hook] : camelCase;
    return equivalent
      ? ` Write its ${hook} as ${equivalent} in a JavaScript plugin.`
      : ` Its ${hook} has no equivalent.`;
  });
  const guards = hooks.some((hook) => /^(permission_|actor_from_request|asgi_wrapper)/.test(hook));
  return `${path} is a Python plugin, which Loupe cannot run.${steps.join("")} Then move the Python file out of the folder.${guards ? GUARDS : ""}`;
}

const USES = {
  "datasette-render-markdown": /\brender_markdown\(|\|\s*render_markdown\b|\{%[-+]?\s*markdown\b/,
  "datasette-haversine": /\bhaversine\s*\(/i,
};

/** The built-in plugins that the site uses but does not name, since on Datasette they were installed beside it. */
export function impliedPlugins(config: Config, templates: string[], ownPlugins: string[]): string[] {
  const used = [...templates, JSON.stringify(config.databases ?? {})];
  const named = [...(config.install ?? []), ...Object.keys(config.plugins ?? {})].map(
    (entry) => findBuiltin(entry)?.name,
  );
  return Object.entries(USES).flatMap(([name, use]) => {
    // A site's own function for templates wins anyway, but its own SQL function would be replaced.
    const isOwnSql =
      name === "datasette-haversine" && ownPlugins.some((source) => /["'`]haversine["'`]/i.test(source));
    const isSupplied = named.includes(name) || isOwnSql;
    return !isSupplied && used.some((text) => use.test(text)) ? [name] : [];
  });
}
