import { Href } from "../core/addresses/href";
import { sha256Hex } from "../core/formats/hash";
import type { Dispatcher } from "../dispatch/dispatcher";
import { localTemplates } from "./local-templates";
import { addressesIn, tryPages } from "./tried-pages";
import type { SiteFiles } from "./site-files";

const FEED_WITH_ARGUMENTS = /^\/(?!\/)[^?#]*\.atom\?(?!_feed_title=[^&]*$)./;

/** Every `description_html` in some config. */
function descriptionsIn(config: object): string[] {
  return Object.entries(config).flatMap(([key, value]: [string, unknown]) => {
    if (key === "description_html") return String(value);
    return typeof value === "object" && value !== null ? descriptionsIn(value) : [];
  });
}

/**
 * A static host ignores an address's arguments, so each feed that the site links to with some gets a file of its own.
 * It gives those files by the address that each stands for, so that the app can lead the links to them.
 * @param dispatcher An anonymous visitor's.
 */
export async function writeLinkedFeeds(
  dispatcher: Dispatcher,
  files: SiteFiles,
): Promise<Record<string, string> | undefined> {
  const { writer, log } = files.workshop;
  const templates = localTemplates(writer, dispatcher, files);
  const pages = (await templates.mention(".atom")) ? await tryPages(dispatcher, templates, log) : [];
  for (const { template } of pages.filter(({ isGuess }) => isGuess)) {
    if (templates.sources.get(template)?.includes(".atom?"))
      log.warnOfDifference(
        `${template} links to a feed with arguments, but no link leads to that page, so the feed was not written. Link to the page, or the feed, from another template.`,
      );
  }
  const markups = [
    ...pages.map(({ drawn }) => (drawn && "markup" in drawn ? drawn.withoutOwnScripts : "")),
    ...descriptionsIn(dispatcher.config),
  ];
  const addresses = markups.flatMap(addressesIn).map(({ address }) => address);
  const feeds: Record<string, string> = {};
  for (const address of new Set(
    addresses.filter((one) => FEED_WITH_ARGUMENTS.test(one)).map((one) => Href.parse(one).toString()),
  )) {
    const response = await dispatcher.fetch(address);
    const text = await response.text();
    if (!response.ok) {
      log.warnOfDifference(
        `The site links to the feed ${address}, which answers ${response.status}. Correct the link, and check that datasette-atom is installed.`,
      );
      continue;
    }
    // Named by its address, so that a subscription outlasts a new publication.
    const name = `${sha256Hex(address).slice(0, 16)}.atom`;
    files.write(
      (feeds[address] = `feeds/${name}`),
      text.replace(/(?<=<link rel="self" href=")[^"]*/, `./${name}`),
    );
  }
  return Object.keys(feeds).length > 0 ? feeds : undefined;
}
