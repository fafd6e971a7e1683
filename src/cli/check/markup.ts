import { isDatasettesFile } from "../../templates/names";
import { isJavaScript } from "../../templates/own-scripts";
import type { SiteTemplates } from "../../templates/site-templates";
import { addressesIn, type TriedPage } from "../../publishing/tried-pages";

const HAS_HOST = /^(https?:)?\/\//i;
const LOADING_TAGS = /^(img|source|video|audio|image|input|track|css)$/;

export const hostAdvice = (host: string): string =>
  `Visitors must click before an image from ${host} loads, and nothing else loads from there, since its address comes from the data. Add ${host} to allowed_hosts in the config.`;

/** What a drawn page asks for, and a visitor will not get. @param files The site's own, by their path in it. */
export function markupDifferences(
  { template, drawn }: TriedPage,
  templates: SiteTemplates,
  files: ReadonlyMap<string, string>,
): string[] {
  if (!drawn || !("markup" in drawn)) return [];
  const found: string[] = [];
  const checkFile = (address: string): void => {
    const name = address.replace(/[?#].*/s, "").replaceAll("%20", " ");
    if (name.startsWith("/") && !isDatasettesFile(name) && !files.has(name.slice(1)))
      found.push(`The site has no file ${name}. Correct its address, or add its folder with --static.`);
  };
  for (const { tag, address, isStyleSheet } of addressesIn(drawn.withoutOwnScripts)) {
    const url =
      HAS_HOST.test(address) && URL.canParse(address, "https://localhost")
        ? new URL(address, "https://localhost")
        : undefined;
    if (isStyleSheet && !url) checkFile(address);
    if (!url) continue;
    if (isStyleSheet && !templates.mayLink(address))
      found.push(
        `The style sheet ${address} will not load. Write its whole address in the template, or add ${url.host} to allowed_hosts in the config.`,
      );
    else if (LOADING_TAGS.test(tag) && !templates.mayLoad(url.href)) found.push(hostAdvice(url.host));
  }
  for (const { attributes, quoted } of drawn.scripts.filter(isJavaScript)) {
    const { src } = attributes;
    if (src !== undefined && !templates.mayRun(src))
      found.push(
        `The script ${src} will not run, since its address is put together as the page is drawn. Write the whole address in the template.`,
      );
    else if (src !== undefined && !HAS_HOST.test(src)) checkFile(src);
    if (quoted.length > 0)
      found.push(
        "A value that is printed into a script is not run as code, and became a string. Print data with |tojson, and write code in the template itself.",
      );
  }
  if (/<script\b/i.test(drawn.withoutOwnScripts.replace(/<!--.*?-->/gs, "")))
    found.push(
      "A script that comes from a cell or a variable never runs. If it is yours, write its tag in the template itself. If not, take it out of the data or leave out |safe.",
    );
  return found.map((text) => `${template}: ${text}`);
}
