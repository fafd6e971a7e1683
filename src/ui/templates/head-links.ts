/** A page waits this long for a style sheet, so that it is not first seen without it. */
const PATIENCE_MS = 3000;
const SWITCHED_OFF = "not all";

/** Every link that a template has asked for, by its markup. A style sheet is kept, switched off, for its next page. */
const known = new Map<string, { element: HTMLLinkElement; media: string; loaded: Promise<unknown> }>();

const isSheet = (link: HTMLLinkElement): boolean => link.relList.contains("stylesheet");

/** Fetches a page's style sheets, and does not yet apply them. */
export async function loadLinks(links: HTMLLinkElement[]): Promise<void> {
  for (const link of links.filter(({ outerHTML }) => !known.has(outerHTML))) {
    const element = link.cloneNode() as HTMLLinkElement;
    const loaded = new Promise((settled) => {
      if (!isSheet(element)) return settled(undefined);
      element.onload = element.onerror = settled;
      setTimeout(settled, PATIENCE_MS);
      element.media = SWITCHED_OFF;
      document.head.append(element);
    });
    known.set(link.outerHTML, { element, media: link.media, loaded });
  }
  await Promise.all(links.map(({ outerHTML }) => known.get(outerHTML)!.loaded));
}

/** Applies these, which have been loaded, and no others. */
export function applyLinks(links: HTMLLinkElement[]): void {
  const wanted = links.map(({ outerHTML }) => outerHTML);
  for (const [markup, { element, media }] of known) {
    if (isSheet(element)) element.media = wanted.includes(markup) ? media : SWITCHED_OFF;
    else if (wanted.includes(markup)) document.head.append(element);
    else element.remove();
  }
}
