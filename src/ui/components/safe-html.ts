import DOMPurify from "dompurify";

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

export interface Trust {
  /** The site's own HTML keeps its styles and forms. Nobody's keeps its script. */
  trusted: boolean;
  /** Whether an image may load unasked. */
  mayLoad: (url: string) => boolean;
}

export function sanitize(markup: string, { trusted, mayLoad }: Trust): DocumentFragment {
  const limits = { ALLOWED_TAGS: UNTRUSTED_TAGS, ALLOWED_ATTR: UNTRUSTED_ATTRIBUTES, ALLOW_DATA_ATTR: false };
  // The fragment belongs to an inert document until it is shown, so nothing in it has loaded yet.
  const fragment =
    DOMPurify.sanitize(markup, { ...(trusted ? { FORCE_BODY: true } : limits), RETURN_DOM_FRAGMENT: true }) ??
    new DocumentFragment();
  for (const anchor of fragment.querySelectorAll("a[href]")) {
    const href = anchor.getAttribute("href")!;
    // Written for Datasette, a path from the root means one of its pages.
    if (/^\/(?![/\\])/.test(href)) anchor.setAttribute("href", `#${href}`);
    else anchor.setAttribute("rel", "noopener noreferrer");
  }
  for (const image of fragment.querySelectorAll("img")) {
    const source = image.getAttribute("src") ?? "";
    const url = URL.canParse(source, document.baseURI) ? new URL(source, document.baseURI) : undefined;
    if (url && !mayLoad(url.href)) holdBack(image, url);
  }
  return fragment;
}

function holdBack(image: HTMLImageElement, url: URL): void {
  const button = document.createElement("button");
  button.textContent = `Load image from ${url.host}`;
  button.title = url.href;
  button.onclick = (event) => {
    event.preventDefault();
    button.replaceWith(image);
  };
  image.replaceWith(button);
}
