import { isDatasettesFile } from "../../templates/names";
import { SCRIPT_PLACE } from "../../templates/own-scripts";
import { BUILT_IN_PLACE, DEFAULT_MARKUP, PART, TOP_BAR, WHOLE_DOCUMENT } from "../../templates/renderer";
import { fileAddress, fromRoot } from "../widgets/site-links";

/** A template's markup, taken apart. Nothing in it is sanitised yet. */
export interface TemplateDocument {
  title: string;
  bodyClasses: string[];
  /** Style sheets, icons and feeds, for the page's head. */
  links: HTMLLinkElement[];
  body: string;
}

const LINK_ATTRIBUTES = ["rel", "type", "title", "media", "sizes", "integrity", "crossorigin"];

function headLinks(
  parsed: Document,
  page: string | undefined,
  mayLink: (url: string) => boolean,
): HTMLLinkElement[] {
  const found = parsed.querySelectorAll("link[href]:is([rel~=stylesheet], [rel~=icon], [rel=alternate])");
  return [...found].flatMap((given) => {
    const path = fromRoot(given.getAttribute("href")!, page);
    if (isDatasettesFile(path) || !mayLink(path)) return [];
    const link = Object.assign(document.createElement("link"), { href: fileAddress(path) });
    for (const name of LINK_ATTRIBUTES)
      if (given.hasAttribute(name)) link.setAttribute(name, given.getAttribute(name)!);
    return [link];
  });
}

/** Takes out what the default templates drew, where the app shows the same. */
function removeRepeats({ body }: Document, hasTopBar: boolean): void {
  const hasBuiltIn = body.querySelector(`[${BUILT_IN_PLACE}]`) !== null;
  for (const drawn of body.querySelectorAll(`[${DEFAULT_MARKUP}]`)) {
    const part = drawn.closest(`[${PART}]`);
    const isUnchanged =
      part?.childElementCount === 1 &&
      drawn.parentElement === part &&
      part.textContent.trim() === drawn.textContent.trim();
    if (isUnchanged) part.remove();
    else if (drawn.getAttribute(DEFAULT_MARKUP) === "crumbs" ? hasTopBar : hasBuiltIn && !part)
      drawn.remove();
  }
  for (const footer of body.querySelectorAll("footer.ft"))
    if (!footer.textContent.trim() && !footer.querySelector(`img, svg, [${SCRIPT_PLACE}]`)) footer.remove();
}

/** @param page The Datasette path that relative addresses start from. */
export function readDocument(
  markup: string,
  page: string | undefined,
  mayLink: (url: string) => boolean,
): TemplateDocument {
  // A parsed document is inert: it loads and runs nothing.
  const parsed = new DOMParser().parseFromString(markup, "text/html");
  const isWhole = WHOLE_DOCUMENT.test(markup);
  const topBar = parsed.querySelector(`[${TOP_BAR}]`);
  topBar?.remove();
  removeRepeats(parsed, !isWhole || topBar !== null);
  parsed.body.prepend(...parsed.head.querySelectorAll(`style, [${SCRIPT_PLACE}]`));
  const ownClass = isWhole ? [topBar ? "framed-document" : "own-document"] : [];
  return {
    title: parsed.title,
    bodyClasses: [...parsed.body.classList, ...ownClass],
    links: headLinks(parsed, page, mayLink),
    body: parsed.body.innerHTML,
  };
}
