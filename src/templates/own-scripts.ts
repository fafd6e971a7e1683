import { withValues } from "./script-values";

// A template's output mixes its own text with the content of cells, and once it is drawn nothing tells them apart.
// So its scripts are marked beforehand, with a number that no cell can know. Digits pass through any filter unchanged.

const SECRET = [...crypto.getRandomValues(new Uint32Array(3))].join("");
const [SCRIPT_START, SCRIPT_END, VALUE_START, VALUE_END] = [1, 2, 3, 4].map((n) => SECRET + n);
const MARKS = new RegExp(`${SECRET}[1-4]`, "g");
const MARKED_VALUE = new RegExp(`${VALUE_START}((?:(?!${VALUE_START}).)*?)${VALUE_END}`, "gs");
const MARKED_SCRIPT = new RegExp(
  `${SCRIPT_START}<script((?:"[^"]*"|'[^']*'|[^>"'])*)>((?:(?!${SCRIPT_START}).)*?)</script\\s*>${SCRIPT_END}`,
  "gis",
);
/** A piece of an expression: a string, a dict with others inside it to this depth, or any other character. */
const piece = (depth: number): string =>
  String.raw`(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^"'{}]${depth > 0 ? String.raw`|\{${piece(depth - 1)}*\}` : ""})`;
/** What matters in a template's text, in Jinja or in Liquid. */
const SYNTAX = new RegExp(
  [
    /\{%[-+]?\s*(?<raw>raw|endraw)\s*[-+]?%\}|\{#.*?#\}|\{%.*?%\}/.source,
    String.raw`\{\{(?<before>-?)(?<value>${piece(8)}+?)(?<after>-?)\}\}`,
    /<!--|-->|<script(?=[\s>{])|<\/script\s*>/.source,
  ].join("|"),
  "gis",
);
const ATTRIBUTE = /([^\s="'/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;

/** Stands where one of the template's scripts was, with its place in the list. */
export const SCRIPT_PLACE = "data-loupe-script";

/** A `<script>` that a template wrote. */
export interface OwnScript {
  attributes: Record<string, string>;
  text: string;
  /** Values that stood where code does and were not data, so that they were made strings. */
  quoted: string[];
}

export interface Separated {
  /** Just as the template drew it. A script in it may have come from a cell. */
  markup: string;
  /** The same with an empty `<template>` in place of each of its own scripts. No script in it may be run. */
  withoutOwnScripts: string;
  scripts: OwnScript[];
}

export const isJavaScript = ({ attributes: { type = "" } }: OwnScript): boolean =>
  /^(|module|(text|application)\/(x-)?(java|ecma)script)$/i.test(type.trim());

/** Marks each script in a template's text, and each value that is printed into one. Lines stay where they were. */
export function markScripts(source: string): string {
  if (!/<script/i.test(source)) return source;
  const macros =
    source
      .match(/\{%[-+]?\s*(macro\s+\w+|(import|from)\s[^%]*)/g)
      ?.join(" ")
      .match(/\w+/g) ?? [];
  /** What a macro or a block gives is the template's own code. */
  const isCode = (expression: string): boolean =>
    ["super", "caller", "self", ...macros].includes(/^\s*(\w+)(\.\w+)?\(/.exec(expression)?.[1] ?? "");
  let [inScript, inComment, inRaw] = [false, false, false];
  return source.replace(SYNTAX, (found, ...rest: unknown[]) => {
    const { raw, before, value, after } = rest.at(-1) as Record<string, string | undefined>;
    if (raw) inRaw = raw.toLowerCase() === "raw";
    else if (value !== undefined) {
      if (inScript && !inRaw && !isCode(value))
        return `{{${before} "${VALUE_START}" }}{{${value}}}{{ "${VALUE_END}" ${after}}}`;
    } else if (found === "<!--" || found === "-->") inComment = !inScript && found === "<!--";
    else if (found.startsWith("<") && !inComment && inScript === found.startsWith("</")) {
      inScript = !inScript;
      return inScript ? SCRIPT_START + found : found + SCRIPT_END;
    }
    return found;
  });
}

const unmarked = (text: string): string => text.replace(MARKS, "");

function readScript(opening: string, body: string): OwnScript {
  const pairs = [...unmarked(opening).matchAll(ATTRIBUTE)].map(([, name, ...values]) => [
    name!.toLowerCase(),
    (values.find((one) => one !== undefined) ?? "")
      .replace(/&#(\d{1,5});/g, (_, code: string) => String.fromCodePoint(Number(code)))
      .replaceAll("&amp;", "&"),
  ]);
  const script = {
    attributes: Object.fromEntries(pairs) as OwnScript["attributes"],
    text: unmarked(body),
    quoted: [],
  };
  return isJavaScript(script) ? { ...script, ...withValues(body.split(MARKED_VALUE).map(unmarked)) } : script;
}

/** Parts what a marked template drew into its own scripts and the rest. */
export function separateScripts(drawn: string): Separated {
  const scripts: OwnScript[] = [];
  // A value in the opening tag must not end it, or what followed would be taken for the template's code.
  const guarded = drawn.replace(new RegExp(`${SCRIPT_START}(?:${MARKED_VALUE.source}|[^>])*>`, "gs"), (tag) =>
    tag.replace(MARKED_VALUE, (_, value: string) =>
      value.replace(/[<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`),
    ),
  );
  const rest = guarded.replace(MARKED_SCRIPT, (_, opening: string, body: string) => {
    return `<template ${SCRIPT_PLACE}="${scripts.push(readScript(opening, body)) - 1}"></template>`;
  });
  return { markup: unmarked(drawn), withoutOwnScripts: unmarked(rest), scripts };
}
