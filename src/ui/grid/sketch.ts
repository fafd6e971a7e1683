// Changing a cell's nodes costs the browser far less than making new ones, so a cell's content is described first.

/** An element that has no more to it than its attributes and its children. */
export interface Sketch {
  tag: string;
  attributes: Record<string, string>;
  children: Content[];
}

export type Content = string | Node | Sketch;

/** What the element in a cell was last drawn from. */
const drawnFrom = new WeakMap<Node, Sketch>();

export const isSketch = (content: Content): content is Sketch =>
  typeof content !== "string" && !(content instanceof Node);

export function toElement({ tag, attributes, children }: Sketch): HTMLElement {
  const element = document.createElement(tag);
  for (const name in attributes) element.setAttribute(name, attributes[name]!);
  element.append(...children.map(drawn));
  return element;
}

export const drawn = (content: Content): string | Node => (isSketch(content) ? toElement(content) : content);

/** @param keepsElement Whether the next content may be written over this one's element. */
export function setContent(cell: Element, content: Content, keepsElement: boolean): void {
  const { firstChild: old, lastChild } = cell;
  if (!(old && old === lastChild && writeOver(old, content, keepsElement ? drawnFrom.get(old) : undefined)))
    cell.replaceChildren(drawn(content));
  if (keepsElement && isSketch(content)) drawnFrom.set(cell.firstChild!, content);
}

/** Returns false, perhaps half way, where the two differ in form. */
function writeOver(old: Node | null, content: Content, before: Content = ""): boolean {
  if (typeof content === "string") {
    if (old instanceof Text && old.data !== content) old.data = content;
    return old instanceof Text;
  }
  if (!(old instanceof Element && isSketch(content) && isSketch(before))) return false;
  const { tag, attributes, children } = content;
  if (tag !== before.tag || children.length !== before.children.length) return false;
  for (const name in before.attributes) if (!(name in attributes)) return false;
  for (const name in attributes)
    if (attributes[name] !== before.attributes[name]) old.setAttribute(name, attributes[name]!);
  let next = old.firstChild;
  for (const [i, child] of children.entries()) {
    if (!writeOver(next, child, before.children[i])) return false;
    next = next!.nextSibling;
  }
  return next === null;
}
