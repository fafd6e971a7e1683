import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const { api, javascript, webassembly, browsers } = require("@mdn/browser-compat-data");
const oldest = require("./oldest.json");

/** MDN's record of each global, with its members inside it. */
export const GLOBALS = { ...api, ...javascript.builtins, WebAssembly: webassembly.api };

const isAtMost = (version, limit) =>
  typeof version === "string" && version.replace("≤", "").localeCompare(limit, "en", { numeric: true }) <= 0;

/** Those of the oldest supported browsers that lack a feature, by name. */
export function browsersWithout(feature) {
  const support = feature?.__compat?.support;
  if (!support) return [];
  const has = (browser, version) =>
    [support[browser] ?? []]
      .flat()
      .some(
        (one) =>
          !one.flags &&
          !one.prefix &&
          !one.alternative_name &&
          isAtMost(one.version_added, version) &&
          !isAtMost(one.version_removed, version),
      );
  return Object.entries(oldest).flatMap(([browser, version]) =>
    has(browser, version) ? [] : [`${browsers[browser].name} ${version}`],
  );
}
