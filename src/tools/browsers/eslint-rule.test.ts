import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import { olderBrowsers } from "./eslint-rule.js";

const TOO_NEW = [
  'URL.parse("a")',
  "new Response().bytes()",
  "new Blob().bytes()",
  "document.body.checkVisibility()",
  "requestIdleCallback(() => {})",
  "new Highlight()",
  "Object.groupBy([1], String)",
  "Promise.withResolvers()",
  "new Set().union(new Set())",
  "new Map().keys().toArray()",
  "new Uint8Array().toBase64()",
  '"a".isWellFormed()',
  "for await (const piece of new Blob().stream()) void piece",
];
const ALLOWED = [
  'URL.canParse("a")',
  "AbortSignal.any([])",
  "document.body.showPopover()",
  "document.body.checkVisibility?.()",
  "[1].toSorted().findLast(Boolean)",
  "new Uint8Array().at(0)",
  "({ bytes() {} }).bytes()",
];

test("the lint rule rejects what a supported browser lacks, and nothing else", () => {
  const folder = mkdtempSync(join(tmpdir(), "loupe-lint-"));
  const lines = [...TOO_NEW, ...ALLOWED];
  const code = `${lines.join(";\n")};\nexport {};`;
  writeFileSync(join(folder, "a.ts"), code);
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ compilerOptions: { target: "ESNext", lib: ["ESNext", "DOM"], types: [] } }),
  );
  const languageOptions = {
    parser: tseslint.parser,
    parserOptions: { project: true, tsconfigRootDir: folder },
  };
  const config = { ...olderBrowsers, files: ["*.ts"], languageOptions };
  const messages = new Linter({ cwd: folder }).verify(code, [config], join(folder, "a.ts"));
  rmSync(folder, { recursive: true });
  expect(messages.map(({ line }) => lines[line - 1])).toEqual(TOO_NEW);
  expect(messages[0].message).toContain("URL.parse is missing from Safari 16.4 and Firefox 115");
});
