import DOMPurify from "dompurify";
import { fileAddress, keepInSite, linkAddress } from "./site-links";

const UNTRUSTED_TAGS =
  `a abbr b blockquote br caption cite code dd del details div dl dt em figcaption figure h1 h2 h3
  h4 h5 h6 hr i img ins kbd li mark ol p pre q s samp small span strong sub summary sup table tbody td tfoot th thead
  time tr u ul`.split(/\s+/);
const UNTRUSTED_ATTRIBUTES = [
  "href",
  "title",
  "alt",
  "src",
  "width",
  "height",
  "colspan",
  "rowspan",
  "lang",
  "dir",
];
/** The attributes that make an element fetch something. */
const LOADING = ["src", "srcset", "poster", "background", "href", "xlink:href"];
const CSS_ADDRESS = /(url\(\s*["']?|@import\s*["'])([^"')\s]*)/gi;
/** Ways to name an address that `CSS_ADDRESS` would not find whole. */
const CSS_DISGUISE =
  /\\|image-set|\b(src|image)\(|@import(?!\s*["']|\s+url\()|(url\(|@import)\s*("[^"]*['\s)]|'[^']*["\s)])/i;

export interface Trust {
  /** The site's own HTML keeps its styles and forms. Nobody's keeps its script. */
  trusted: boolean;
  /** Whether an image, or anything else, may load unasked. */
  mayLoad: (url: string) => boolean;
  /** Whether some CSS is the site's own, word for word, and so holds nothing from a cell. Without this, all is. */
  isOwnCss?: (css: string) => boolean;
  /** The Datasette path that relative links start from. Without it, they start from the app's folder. */
  page?: string;
}

// It drops names such as `title` and `name`, which could hide the document's properties. On these they cannot.
const purify = DOMPurify();
purify.addHook("uponSanitizeAttribute", ({ localName }, attribute) => {
  const { attrName, allowedAttributes } = attribute;
  const isField = attrName === "name" && /^(input|select|textarea|button)$/.test(localName);
  const isId = attrName === "id" && !/^(img|form)$/.test(localName);
  if ((isField || isId) && allowedAttributes[attrName]) attribute.forceKeepAttr = true;
});

export function sanitize(markup: string, trust: Trust): DocumentFragment {
  const limits = trust.trusted
    ? { FORCE_BODY: true, ADD_ATTR: ["target"] }
    : { ALLOWED_TAGS: UNTRUSTED_TAGS, ALLOWED_ATTR: UNTRUSTED_ATTRIBUTES, ALLOW_DATA_ATTR: false };
  // The fragment belongs to an inert document until it is shown, so nothing in it has loaded yet.
  const fragment =
    purify.sanitize(markup, { ...limits, RETURN_DOM_FRAGMENT: true }) ?? new DocumentFragment();
  for (const element of fragment.querySelectorAll("*")) {
    if (element.matches("a[href], area[href]")) {
      const href = linkAddress(element.getAttribute("href")!, trust.page);
      element.setAttribute("href", href);
      if (!href.startsWith("#")) element.setAttribute("rel", "noopener noreferrer");
    } else vetAddresses(element, trust);
    if (element.localName === "form") keepInSite(element as HTMLFormElement, trust.page, trust.mayLoad);
    if (element.localName === "style") element.textContent = vettedCss(element.textContent, trust);
    // SVG takes url() in attributes such as fill, too.
    for (const attribute of element.attributes) {
      if (/^(style|fill|stroke|filter|mask|clip-path|marker-\w+)$/.test(attribute.name))
        attribute.value = vettedCss(attribute.value, trust);
    }
  }
  return fragment;
}

/** The address, if it may not load unasked. */
function refused(address: string, { mayLoad }: Trust): URL | undefined {
  const url = URL.canParse(address, document.baseURI) ? new URL(address, document.baseURI) : undefined;
  return url && !mayLoad(url.href) ? url : undefined;
}

function vetAddresses(element: Element, trust: Trust): void {
  for (const name of LOADING.filter((one) => element.hasAttribute(one))) {
    const given = element.getAttribute(name)!;
    const value =
      name === "srcset" ? given.replace(/(?<=^|[\s,])\/[^\s,]*/g, fileAddress) : fileAddress(given);
    element.setAttribute(name, value);
    const url = (name === "srcset" ? value.split(/[\s,]+/) : [value])
      .map((one) => refused(one, trust))
      .find(Boolean);
    if (url && name === "src" && element.localName === "img") holdBack(element, url);
    else if (url) element.removeAttribute(name);
  }
}

function vettedCss(css: string, trust: Trust): string {
  const isOwn = trust.isOwnCss?.(css) ?? true;
  if (!isOwn && CSS_DISGUISE.test(css)) return "";
  return css.replace(CSS_ADDRESS, (_, opening: string, address: string) =>
    isOwn || !refused(address, trust) ? opening + fileAddress(address) : opening,
  );
}

function holdBack(image: Element, url: URL): void {
  const button = document.createElement("button");
  button.textContent = `Load image from ${url.host}`;
  button.title = url.href;
  button.onclick = (event) => {
    event.preventDefault();
    button.replaceWith(image);
  };
  image.replaceWith(button);
}
