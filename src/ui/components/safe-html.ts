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

/** @param trusted The site's own HTML keeps its styles and images. Nobody's keeps its script. */
export function sanitize(markup: string, trusted: boolean): DocumentFragment {
  const limits = { ALLOWED_TAGS: UNTRUSTED_TAGS, ALLOWED_ATTR: UNTRUSTED_ATTRIBUTES, ALLOW_DATA_ATTR: false };
  // The fragment belongs to an inert document until it is shown, so nothing in it has loaded yet.
  const fragment =
    DOMPurify.sanitize(markup, { ...(trusted ? {} : limits), RETURN_DOM_FRAGMENT: true }) ??
    new DocumentFragment();
  for (const anchor of fragment.querySelectorAll("a[href]")) {
    const href = anchor.getAttribute("href")!;
    // Written for Datasette, a path from the root means one of its pages.
    if (/^\/(?![/\\])/.test(href)) anchor.setAttribute("href", `#${href}`);
    else anchor.setAttribute("rel", "noopener noreferrer");
  }
  if (!trusted) fragment.querySelectorAll("img").forEach(holdBackImage);
  return fragment;
}

function holdBackImage(image: HTMLImageElement): void {
  const source = image.getAttribute("src") ?? "";
  if (source.startsWith("data:image/") || !URL.canParse(source, document.baseURI)) return;
  const button = document.createElement("button");
  button.textContent = `Load image from ${new URL(source, document.baseURI).host}`;
  button.title = source;
  button.onclick = (event) => {
    event.preventDefault();
    button.replaceWith(image);
  };
  image.replaceWith(button);
}
