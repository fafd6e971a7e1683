import type { PluginApi } from "../../public";
import { STATIC_FILE, type Link, type Markup, type Picture } from "./markup";

const WAITING_CLASS = "json-html-waiting";
/** For each button that stands in for an image: shows the image, if its host is now allowed. */
const reveals = new WeakMap<Element, () => void>();

export function renderMarkup(markup: Markup, loupe: PluginApi): HTMLElement {
  if ("pre" in markup) {
    const block = create("pre", markup.pre);
    block.style.whiteSpace = "pre";
    return block;
  }
  if ("picture" in markup) return renderPicture(markup.picture, loupe);
  return create("span", ...markup.links.flatMap((link) => [", ", renderLink(link, loupe)]).slice(1));
}

function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

function linkTo(given: string, content: Node | string, loupe: PluginApi): HTMLAnchorElement {
  const href = given.replace(STATIC_FILE, () => loupe.urls.base);
  const target = href.startsWith("/") ? { href: loupe.urls.link(href) } : { href, rel: "noreferrer" };
  return Object.assign(create("a", content), target);
}

function renderLink({ href, label, title, description }: Link, loupe: PluginApi): HTMLElement {
  const anchor = linkTo(href, label, loupe);
  if (title) anchor.title = title;
  if (!description) return anchor;
  const text = create("div", description);
  text.style.whiteSpace = "pre-line";
  return create("span", create("strong", anchor), text);
}

function renderPicture(picture: Picture, loupe: PluginApi): HTMLElement {
  const shown = loupe.mayContact(picture.source.href) ? image(picture, loupe) : consentButton(picture, loupe);
  const figure = create("figure", shown);
  if (picture.caption) figure.append(create("figcaption", picture.caption));
  figure.style.margin = "0";
  return figure;
}

function image({ source, alt, width, href, caption }: Picture, loupe: PluginApi): HTMLElement {
  const element = create("img");
  element.referrerPolicy = "no-referrer";
  element.loading = "lazy";
  // A link needs a name, even when the cell gives its image none.
  element.alt = alt || (href ? caption || href : "");
  if (width) element.setAttribute("width", width);
  element.src = source.href;
  return href ? linkTo(href, element, loupe) : element;
}

/** An image's address can carry data away, so the visitor decides. */
function consentButton(picture: Picture, loupe: PluginApi): HTMLElement {
  const { href: address, host } = picture.source;
  const button = create("button", `Load images from ${host}`);
  Object.assign(button, { type: "button", className: WAITING_CLASS, title: address });
  reveals.set(button, () => loupe.mayContact(address) && button.replaceWith(image(picture, loupe)));
  button.addEventListener("click", () => {
    const figure = button.parentElement!;
    loupe.allowContact(address);
    for (const waiting of document.querySelectorAll(`.${WAITING_CLASS}`)) reveals.get(waiting)?.();
    // The button is gone, and the keyboard's place would go with it.
    figure.tabIndex = -1;
    figure.focus({ preventScroll: true });
  });
  return button;
}
