import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

// For each layer, the layers that it must not import: imports point one way, towards `sqlite`.
const FORBIDDEN_LAYERS = {
  sqlite: ["core", "importers", "storage", "sources", "worker", "ui", "cli"],
  core: ["importers", "storage", "sources", "worker", "ui", "cli"],
  importers: ["core", "storage", "sources", "worker", "ui", "cli"],
  storage: ["core", "importers", "sources", "worker", "ui", "cli"],
  sources: ["worker", "ui", "cli"],
  worker: ["ui", "cli"],
  ui: ["cli"],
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
  { ignores: ["dist", "test-results", "playwright-report", ".bench"] },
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
  importDirection,
);
