/** The attributes that each tag may keep. */
export type AllowedTags = ReadonlyMap<string, readonly string[]>;

const PLAIN_TAGS =
  `abbr acronym b blockquote br code del div em h1 h2 h3 h4 h5 h6 hr i li p pre s span strong sub sup table
  tbody td th thead tr ul`.split(/\s+/);

export const TEXT_TAGS: AllowedTags = new Map([
  ...PLAIN_TAGS.map((tag) => [tag, []] as [string, string[]]),
  ["ol", ["start"]],
  ["a", ["href", "title"]],
  ["img", ["src", "alt", "title"]],
]);

const ATTRIBUTE = /\s+([\w:-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'<>]+)))?/g;
const TAG = new RegExp(`<!--.*?-->|<(/?)([a-z][a-z\\d]*)((?:${ATTRIBUTE.source})*)\\s*/?>|[<>]`, "gis");
/** A web or mail address, or one with nothing before its path that could spell a scheme. */
const SAFE_ADDRESS = /^(https?:|mailto:|[^:&]*($|[/?#]))/i;

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Writes the allowed tags anew, and turns every other into text. It needs no DOM, so the command can use it. */
export function keepAllowedTags(markup: string, allowed: AllowedTags = TEXT_TAGS): string {
  return markup.replace(TAG, (whole, slash: string, name?: string, attributes: string = "") => {
    const names = allowed.get(name?.toLowerCase() ?? "");
    if (!names) return whole.startsWith("<!--") ? "" : whole.replace(/[<>]/g, escapeMarkup);
    const kept = [...attributes.matchAll(ATTRIBUTE)].flatMap(([, key, ...quoted]) => {
      const [attribute, value] = [key!.toLowerCase(), quoted.find((one) => one !== undefined) ?? ""];
      const isKept =
        names.includes(attribute) && (!/^(href|src)$/.test(attribute) || SAFE_ADDRESS.test(value));
      return isKept ? [` ${attribute}="${value.replace(/[<>"]/g, escapeMarkup)}"`] : [];
    });
    return `<${slash}${name!.toLowerCase()}${slash ? "" : kept.join("")}>`;
  });
}
