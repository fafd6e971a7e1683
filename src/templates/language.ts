export type Language = "jinja" | "liquid";

/** Each is found in a tag of the one language, with its strings emptied, and in none of the other's. */
const SIGNS: Record<Language, RegExp[]> = {
  jinja: [
    /^\{%[-+]?\s*(extends|set|elif|macro|import|from|with|call|filter|autoescape|markdown)\b/,
    /\|\s*(safe|e|length|tojson|urlencode|int|format|striptags|title|lower|upper|trim)\b/,
    /\w\(/,
    /\b(loop|urls)\.\w|\b(display_rows|display_columns|extra_css_urls|base_url)\b/,
    /\s(is|not|in \[|~)\s|^\{\{.*\sif\s|\[[^\]]*:[^\]]*\]/s,
  ],
  liquid: [
    /^\{%-?\s*(assign|capture|layout|page|render|unless|elsif|case|comment|liquid|echo|cycle|increment|tablerow)\b/,
    /\|\s*(\w+\s*:|(raw|size|upcase|downcase|strip|json|url_encode|strip_html|newline_to_br)\b)/,
    /\b(forloop\.\w|block\.super\b(?!\()|row_urls)|\scontains\s/,
  ],
};

const PARTIAL = /^_(table.*|footer|description_source_license)\.html$/;

function countSigns(source: string, language: Language): number {
  const tags =
    source.replace(/\{%-?\s*(raw|comment)\b.*?\bend\1\b/gs, "{% $1").match(/\{\{.*?\}\}|\{%.*?%\}/gs) ?? [];
  const bare = tags.map((tag) => tag.replace(/"[^"]*"|'[^']*'/g, '""'));
  return bare.filter((tag) => SIGNS[language].some((sign) => sign.test(tag))).length;
}

/** Judges a set of templates by their syntax. Where both would read it alike, it is Liquid. */
export function detectLanguage(sources: ReadonlyMap<string, string>): Language {
  const texts = [...sources.values()];
  const total = (language: Language): number =>
    texts.reduce((sum, text) => sum + countSigns(text, language), 0);
  const comments = texts.filter((text) => /\{#\s.*?#\}/s.test(text));
  // Only Datasette's own templates would bring these in.
  const partials = [...sources.keys()].filter(
    (name) => PARTIAL.test(name) && !texts.some((text) => text.includes(name)),
  );
  const [jinja, liquid] = [total("jinja"), total("liquid")];
  return jinja > liquid || (liquid === 0 && comments.length + partials.length > 0) ? "jinja" : "liquid";
}
