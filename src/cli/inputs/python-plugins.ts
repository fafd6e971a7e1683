import { readFileSync } from "node:fs";
import type { Config } from "../../core/config/schema";
import { findBuiltin } from "../../plugins/builtins";
import type { Remarks } from "./config-files";

/** These tune or deploy a server. */
const NEEDLESS =
  /^(datasette[-_](publish[-_]\w+|hashed[-_]urls|gzip|cors|sentry|debug[-_]asgi|block)|pysqlite3[\w-]*|datasette)([=<>~]|$)/;
const GUARDS = " Whatever it kept private will be public, unless an allow block covers it.";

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
  return `${name} is a Python package, which Loupe cannot run.${/auth|permission|acl/.test(name) ? GUARDS : ""}`;
}

export function pythonFile(path: string): string {
  const hooks = [...readFileSync(path, "utf8").matchAll(/@hookimpl.*\s+(?:async\s+)?def\s+(\w+)/g)].map(
    ([, hook]) => hook!,
  );
  const wayOut = hooks.length > 0 ? ` Write its ${hooks.join(" and ")} as a JavaScript plugin.` : "";
  const guards = hooks.some((hook) => /^(permission_|actor_from_request|asgi_wrapper)/.test(hook));
  return `${path} is a Python plugin, which Loupe cannot run.${wayOut}${guards ? GUARDS : ""}`;
}

const USES = {
  "datasette-render-markdown": /\brender_markdown\(|\{%[-+]?\s*markdown\b/,
  "datasette-haversine": /\bhaversine\s*\(/i,
};

/** The built-in plugins that the site uses but does not name, since on Datasette they were installed beside it. */
export function impliedPlugins(config: Config, templates: string[], ownPlugins: string[]): string[] {
  const used = [...templates, JSON.stringify(config.databases ?? {})];
  const named = [...(config.install ?? []), ...Object.keys(config.plugins ?? {})].map(
    (entry) => findBuiltin(entry)?.name,
  );
  return Object.entries(USES).flatMap(([name, use]) => {
    const isSupplied =
      named.includes(name) || ownPlugins.some((source) => source.includes(name.split("-").at(-1)!));
    return !isSupplied && used.some((text) => use.test(text)) ? [name] : [];
  });
}
