// Changing a cell's nodes costs the browser far less than styling and laying out new ones.

/** Links and spans that have no more to them than their attributes and their text. */
const PLAIN = "a:not(.blob-download), span, em";

export function setContent(cell: Element, content: string | Node, keepsElements: boolean): void {
  const { firstChild: old, lastChild } = cell;
  const mayKeep = old && old === lastChild && (keepsElements || typeof content === "string");
  if (!(mayKeep && writeOver(old, content))) cell.replaceChildren(content);
}

export function setAttribute(element: Element, name: string, value: string | null): void {
  if (element.getAttribute(name) === value) return;
  if (value === null) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

/** Makes `old` the same as `made`. Returns false, perhaps half way, where they differ in form. */
function writeOver(old: Node, made: string | Node): boolean {
  if (made instanceof Text) made = made.data;
  if (typeof made === "string") {
    if (old instanceof Text && old.data !== made) old.data = made;
    return old instanceof Text;
  }
  if (!(old instanceof Element && made instanceof Element && old.tagName === made.tagName)) return false;
  const names = made.getAttributeNames();
  if (old.className !== made.className || !made.matches(PLAIN) || String(names) !== String(old.getAttributeNames())) return false;
  for (const name of names) setAttribute(old, name, made.getAttribute(name));
  let [ours, theirs] = [old.firstChild, made.firstChild];
  while (ours && theirs && writeOver(ours, theirs)) [ours, theirs] = [ours.nextSibling, theirs.nextSibling];
  return ours === theirs;
}
