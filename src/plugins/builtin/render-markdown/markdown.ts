import MarkdownIt from "markdown-it";
import { keepAllowedTags, TEXT_TAGS, type AllowedTags } from "../../../common/allowed-html";

type Settings = Record<string, unknown>;

/** A link can supply the config, so it cannot add what restyles the page or asks for input. */
const BARRED_TAGS =
  /^(script|style|link|meta|base|form|input|button|textarea|select|iframe|object|embed|svg|math)$/i;
const BARRED_ATTRIBUTES = /^(on|data-loupe|style$)/i;

const parser = new MarkdownIt({ html: true, linkify: true });

/** A list, or as in the `{% markdown %}` tag, words with spaces between. */
function wordsOf(given: unknown): string[] {
  return Array.isArray(given)
    ? given.map(String)
    : typeof given === "string"
      ? (given.match(/\S+/g) ?? [])
      : [];
}

function matches(name: string, pattern: string): boolean {
  const source = pattern
    .replace(/[.+^${}()|\\]/g, "\\$&")
    .replace(/\*+/g, ".*")
    .replaceAll("?", ".")
    .replaceAll("[!", "[^");
  return new RegExp(`^${source}$`, "s").test(name);
}

export function isMarkdownColumn(column: string, { columns, patterns = ["*_markdown"] }: Settings): boolean {
  return (
    (Array.isArray(columns) && columns.includes(column)) ||
    wordsOf(patterns).some((pattern) => matches(column, pattern))
  );
}

function allowedTags({ extra_tags, extra_attrs }: Settings): AllowedTags {
  const allowed = new Map(TEXT_TAGS);
  for (const tag of wordsOf(extra_tags))
    if (!BARRED_TAGS.test(tag) && !allowed.has(tag)) allowed.set(tag, []);
  // The tag writes them as "a:name,href span:id".
  const given =
    typeof extra_attrs === "string"
      ? wordsOf(extra_attrs).map((word): [string, unknown] => [
          word.split(":")[0]!,
          word.split(/[:,]/).slice(1),
        ])
      : Object.entries(extra_attrs ?? {});
  for (const [tag, names] of given) {
    const added = wordsOf(names).filter((name) => !BARRED_ATTRIBUTES.test(name));
    if (allowed.has(tag)) allowed.set(tag, [...allowed.get(tag)!, ...added]);
  }
  return allowed;
}

export function renderMarkdown(text: string, settings: Settings): string {
  parser.set({ breaks: wordsOf(settings.extensions).some((name) => /nl2br|GithubFlavored/.test(name)) });
  return keepAllowedTags(parser.render(text), allowedTags(settings));
}
