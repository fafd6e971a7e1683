const PART = '(?:"[^"]+"|`[^`]+`|\\[[^\\]]+\\]|[^\\s(.;"`]+)';
const NAME = `(?:${PART}\\.)*(${PART})`;
const CREATE = new RegExp(`\\bcreate\\s+(?:\\w+\\s+)?table\\s+(?:if\\s+not\\s+exists\\s+)?${NAME}`, "gi");
const FILL = new RegExp(
  `(?:^|;)[ \\t]*(?:(?:insert(?:\\s+ignore)?|replace)\\s+into|copy)\\s+${NAME}\\s*(?:\\([^)]*\\)\\s*)?(?:values?|from|overriding)\\b`,
  "im",
);

const plain = (name: string): string => name.replace(/^["`[]|["`\]]$/g, "").toLowerCase();

/** In lower case and without their schemas. This only skims the script. */
export function createdTables(script: string): string[] {
  return Array.from(script.matchAll(CREATE), ([, name]) => plain(name!));
}

/** The first table that a script gives rows to, in the same form. */
export function firstFilledTable(script: string): string | undefined {
  const name = FILL.exec(script)?.[1];
  return name && plain(name);
}
