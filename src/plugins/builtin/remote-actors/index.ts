import type { Content, Plugin, PluginApi } from "../../public";
import { ActorCells } from "./cells";
import { Directory } from "./directory";
import { isLiteralToken, LITERAL_TOKEN_WARNING, readSettings } from "./settings";
import { TokenStore } from "./token-store";

const NO_URL_WARNING =
  'datasette-remote-actors has no endpoint, so ids stay as they are. Give it a web address as "url", under the top-level plugins.';

interface Parts {
  cells: ActorCells;
  /** Absent if the config names no endpoint. */
  directory?: Directory;
}

/** The site starts again when its sources or its actor change, and then nothing cached carries over. */
const partsBySite = new WeakMap<PluginApi, Parts>();
let tokenStore: TokenStore | undefined;

const tokensOf = (loupe: PluginApi): TokenStore => (tokenStore ??= new TokenStore(loupe.urls.base));

function partsOf(loupe: PluginApi): Parts {
  const known = partsBySite.get(loupe);
  if (known) return known;
  const settings = readSettings(loupe.config(), loupe.urls.base);
  const directory = settings && new Directory(loupe, settings, tokensOf(loupe));
  const parts = { cells: new ActorCells(loupe), directory };
  partsBySite.set(loupe, parts);
  return parts;
}

function reloadPage(loupe: PluginApi): void {
  loupe.navigate("", { replace: true });
}

function forgetToken(loupe: PluginApi): void {
  tokensOf(loupe).forgetInEveryTab();
  partsOf(loupe).directory?.clearCache();
}

async function topOfPage({ loupe }: { loupe: PluginApi }): Promise<Content | undefined> {
  const { directory, cells } = partsOf(loupe);
  // A token that is held may yet be refused, and the prompt then needs its place.
  if (!directory || (directory.mayAsk && !directory.settings.needsToken)) return undefined;
  if (typeof document === "undefined") return undefined;
  const { promptFor } = await import("./prompt");
  return promptFor(directory, cells.areShowing, () => reloadPage(loupe));
}

export default {
  name: "datasette-remote-actors",

  startup({ loupe }) {
    if (typeof document === "undefined") return;
    if (isLiteralToken(loupe.config()?.token)) loupe.notify(LITERAL_TOKEN_WARNING, "warning");
    if (!partsOf(loupe).directory) loupe.notify(NO_URL_WARNING, "warning");
  },

  actorsFromIds: ({ loupe, ids }) => partsOf(loupe).directory?.lookUp(ids.map(String)),

  registerColumnTypes: ({ loupe }) => [
    { name: "actor", render: ({ value }) => partsOf(loupe).cells.render(value) },
  ],

  renderCell({ loupe, database, table, column, value }) {
    const columns = table === undefined ? [] : [loupe.config({ database, table })?.columns].flat();
    return columns.includes(column) ? partsOf(loupe).cells.render(value) : undefined;
  },

  topTable: topOfPage,
  topRow: topOfPage,

  menuLinks({ loupe }) {
    if (partsOf(loupe).directory?.token === undefined) return;
    return [{ label: "Forget my token for names", onClick: () => (forgetToken(loupe), reloadPage(loupe)) }];
  },

  trackEvent({ loupe, event }) {
    if (event.name === "logout") forgetToken(loupe);
  },
} satisfies Plugin;
