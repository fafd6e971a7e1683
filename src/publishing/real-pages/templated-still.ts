import { DomUtils, parseDocument } from "htmlparser2";
import type { Separated } from "../../templates/own-scripts";
import { isDatasettesFile } from "../../templates/names";
import { BUILT_IN_PLACE, DEFAULT_MARKUP, PART, TOP_BAR, WHOLE_DOCUMENT } from "../../templates/renderer";
import type { SiteTemplates } from "../../templates/site-templates";
import { cleanNodes, isElement, openingTag, type Cleaning, type ParsedElement } from "./clean-markup";
import { jsonScript, markup, Markup } from "./markup";
import type { Draw, Parts } from "./still";

const NOTHING = new Markup("");
/** The page's own head has these already, and the app depends on them. */
const FIXED_META = /^(viewport|referrer)$/i;

const has =
  (attribute: string) =>
  (element: ParsedElement): boolean =>
    attribute in element.attribs;
const textIn = (element: ParsedElement | undefined): string =>
  element ? DomUtils.textContent(element).trim() : "";

/** A template's `<meta>` and `<link>` tags, and the structured data that it wrote itself. */
function headOf(
  all: ParsedElement[],
  { scripts }: Separated,
  templates: SiteTemplates,
  cleaning: Cleaning,
): Markup {
  const tags = all.map((element) => {
    const { name, attribs } = element;
    const { rel = "", href = "", property = attribs.name } = attribs;
    if (name === "meta")
      return (
        property !== undefined && !FIXED_META.test(property) && new Markup(openingTag(element, cleaning))
      );
    const isFetched = /\b(stylesheet|icon)\b/i.test(rel);
    if (
      name !== "link" ||
      isDatasettesFile(href) ||
      !(isFetched ? templates.mayLink(href) : /^(canonical|alternate|me|author|license)$/i.test(rel))
    )
      return false;
    // The app adds its own, which it can switch off on other pages.
    return new Markup(
      openingTag(element, { ...cleaning, mayLoad: () => true }, rel === "canonical" ? "" : " data-still"),
    );
  });
  const data = scripts.filter(({ attributes }) => attributes.type === "application/ld+json");
  return markup`${tags}${data.map(({ text }) => jsonScript(text))}`;
}

/**
 * What a template drew, with the built-in page inside it where it asks for that. Its scripts are left for the app to
 * run, so that each runs once.
 * @param page The Datasette path that its relative addresses start from.
 */
export function templatedStill(
  drawn: Separated,
  templates: SiteTemplates,
  page: string | undefined,
  builtIn?: Draw,
): Draw {
  return (links) => {
    const { children } = parseDocument(drawn.withoutOwnScripts);
    const all = DomUtils.findAll(() => true, children);
    const first = (name: string): ParsedElement | undefined => all.find((element) => element.name === name);
    const isWhole = WHOLE_DOCUMENT.test(drawn.withoutOwnScripts);
    const hasTopBar = !isWhole || all.some(has(TOP_BAR));
    const hasBuiltIn = all.some(has(BUILT_IN_PLACE));
    const cleaning: Cleaning = {
      links,
      page,
      mayLoad: (url) => templates.mayLoad(url),
      isOwnCss: (css) => templates.isWritten(css),
    };

    const parts: Parts = {};
    for (const part of all.filter(has(PART))) {
      const [only, ...others] = part.children.filter(isElement);
      const isUnchanged =
        only && others.length === 0 && has(DEFAULT_MARKUP)(only) && textIn(only) === textIn(part);
      if (!isUnchanged)
        parts[part.attribs[PART] === "rows" ? "rows" : "description"] = cleanNodes([part], cleaning);
    }
    const inner = builtIn?.(links, parts);
    const isRepeat = (element: ParsedElement): boolean =>
      has(DEFAULT_MARKUP)(element) && (element.attribs[DEFAULT_MARKUP] === "crumbs" ? hasTopBar : hasBuiltIn);
    const isEmptyFooter = (element: ParsedElement): boolean =>
      element.name === "footer" &&
      element.attribs.class === "ft" &&
      element.children.every((child) =>
        isElement(child) ? isRepeat(child) : !DomUtils.textContent(child).trim(),
      );
    const replace = (element: ParsedElement): Markup | undefined => {
      if (has(BUILT_IN_PLACE)(element)) return markup`<div class="built-in-page">${inner?.content}</div>`;
      return [has(PART), has(TOP_BAR), isRepeat, isEmptyFooter].some((test) => test(element))
        ? NOTHING
        : undefined;
    };
    const paragraphs = all.filter((element) => element.name === "p" && element.attribs.class !== "crumbs");
    const title = textIn(
      all.find(({ name, parent }) => name === "title" && (parent as ParsedElement | null)?.name !== "svg"),
    );
    const ownClass = isWhole ? [hasTopBar ? "framed-document" : "own-document"] : [];
    return {
      title: inner?.title ?? textIn(first("h1")),
      wholeTitle: title || undefined,
      description:
        all.find(({ name, attribs }) => name === "meta" && attribs.name === "description")?.attribs.content ??
        inner?.description ??
        (paragraphs.map(textIn).join(" ") || textIn(first("h1"))),
      bodyClasses: [...(first("body")?.attribs.class?.split(/\s+/) ?? []), ...ownClass],
      language: first("html")?.attribs.lang,
      head: markup`${headOf(all, drawn, templates, cleaning)}${inner?.head}`,
      content: markup`<still-templated-page>${cleanNodes(children, { ...cleaning, replace })}</still-templated-page>`,
    };
  };
}
