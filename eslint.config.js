import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { olderBrowsers } from "./src/tools/browsers/eslint-rule.js";

// Imports point one way: a layer may import only those in the rows above its own.
const LAYERS = [
  ["common"],
  ["sqlite"],
  ["columns"],
  ["core", "importers", "storage"],
  ["plugins"],
  ["sources"],
  ["worker"],
  ["dispatch"],
  ["templates"],
  ["publishing"],
  ["ui", "cli"],
];
const FORBIDDEN_LAYERS = Object.fromEntries(
  LAYERS.flatMap((row, i) =>
    row.map((layer) => [
      layer,
      LAYERS.slice(i)
        .flat()
        .filter((other) => other !== layer),
    ]),
  ),
);

// Built-in plugins have only what any plugin has, which is what proves the hooks.
const pluginsUsePublicTypes = {
  files: ["src/plugins/builtin/*/*.ts"],
  ignores: ["**/*.test.ts"],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: "^\\.\\./(?!\\.\\./public$|\\.\\./\\.\\./common/)",
            message: "A built-in plugin may import only ../../public and src/common.",
          },
        ],
      },
    ],
  },
};

const importDirection = Object.entries(FORBIDDEN_LAYERS).map(([layer, forbidden]) => {
  const pattern = `^(\\.\\.\\/)+(${[...forbidden, "testing", "tools"].join("|")})\\/`;
  const message = `src/${layer} may import only the layers below it (see docs/architecture.md).`;
  return {
    files: [`src/${layer}/**/*.ts`],
    ignores: ["**/*.test.ts"],
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex: pattern, message }] }],
      "no-restricted-syntax": ["error", { selector: `ImportExpression[source.value=/${pattern}/]`, message }],
    },
  };
});

export default defineConfig(
  { ignores: ["dist", "lib", "test-results", "playwright-report", ".bench"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ["src/**/*.ts"],
    ignores: ["**/*.test.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // Lit calls a template's listeners with the element as `this`.
      "@typescript-eslint/unbound-method": "off",
    },
  },
  olderBrowsers,
  importDirection,
  pluginsUsePublicTypes,
);
