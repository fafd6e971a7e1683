import { databasePath, queryHref, tablePath } from "../core/addresses/href";
import { metadataOf } from "../core/config/metadata";
import { withDefaults } from "../core/config/settings";
import { datasetteHelpers } from "./datasette-helpers";
import { toJavaScript } from "./jinja/python/conversion";
import { Callable, named, Row, str, type Value } from "./jinja/python/values";
import { Halt, Lazy } from "./jinja/run";
import { quotePlus } from "./jinja/text-filters";
import type { Diversion, Drawing, TemplateHost } from "./renderer";

/** Ends a template with something other than its markup. */
export class Outcome extends Halt {
  constructor(readonly drawn: Diversion) {
    super();
  }
}

const halt = (drawn: Diversion): never => {
  throw new Outcome(drawn);
};
const nothing = new Callable(() => "");

/** A function that gives a path, with `format` as its last argument. */
function pathFunction(parameters: string[], build: (...parts: string[]) => string): Callable {
  return named([...parameters, "format"].join(" "), (...args) => {
    const format = args[parameters.length];
    return build(...parameters.map((_, i) => str(args[i] ?? ""))) + (format ? `.${str(format)}` : "");
  });
}

const rowPath = (database: string, table: string, key: string): string =>
  `${tablePath(database, table)}/${key}`;

/** Each gives a path from the root, as in Datasette. The page then makes it lead into the app. */
const URLS = {
  instance: pathFunction([], () => "/"),
  path: pathFunction(["path"], (path) => path.replace(/^\/?/, "/")),
  static: pathFunction(["path"], (path) => `/-/static/${path}`),
  static_plugins: pathFunction(["plugin", "path"], (plugin, path) => `/-/static-plugins/${plugin}/${path}`),
  logout: pathFunction([], () => "/-/logout"),
  database: pathFunction(["database"], databasePath),
  database_query: named("database sql", (database, sql) => queryHref(str(database), str(sql))),
  table: pathFunction(["database", "table"], tablePath),
  query: pathFunction(["database", "query"], tablePath),
  row: pathFunction(["database", "table", "row_path"], rowPath),
  row_blob: named(
    "database table row_path column",
    (database, table, key, column) =>
      `${rowPath(str(database), str(table), str(key))}.blob?_blob_column=${quotePlus(column)}`,
  ),
};

function requestOf({ dispatcher }: TemplateHost, { href, params }: Drawing): object {
  const keys = [...new Set(href.pairs.map(([key]) => key))];
  const getlist = named("name", (name) => href.getAll(str(name)));
  const site = new URL(dispatcher.environment.baseUrl);
  const fullPath = href.toString();
  return {
    method: "GET",
    path: href.path,
    full_path: fullPath,
    query_string: fullPath.slice(href.path.length + 1),
    url: `${site.href}#${fullPath}`,
    scheme: site.protocol.slice(0, -1),
    host: site.host,
    args: new Row(
      keys,
      keys.map((key) => href.get(key)!),
      keys,
      { getlist },
    ),
    url_vars: params,
    actor: dispatcher.actor,
    headers: {},
    cookies: {},
  };
}

function crumbItems(_request: Value, database: Value = null, table: Value = null): Value {
  const items = [
    ["home", "/"],
    ...(database === null ? [] : [[str(database), databasePath(str(database))]]),
    ...(database === null || table === null ? [] : [[str(table), tablePath(str(database), str(table))]]),
  ];
  return items.map((item) => new Row(["label", "href"], item));
}

/** What Datasette gives every template. */
export function siteVariables(host: TemplateHost, drawing: Drawing): Record<string, unknown> {
  const { dispatcher, vetted = String } = host;
  const { config, actor } = dispatcher;
  const { href } = drawing;
  const metadata = metadataOf(config);
  const menuLinks = async (): Promise<unknown[]> =>
    (await dispatcher.registry.items("menuLinks", { request: dispatcher.parse(href.toString()) })).flatMap(
      ({ value: { href: target, label } }) => (target ? [{ href: target, label }] : []),
    );
  const displayActor = (given: Value): Value => {
    const known = toJavaScript(given) as Record<string, string | undefined>;
    return String(known.display ?? known.name ?? known.username ?? known.login ?? known.id ?? str(given));
  };
  return {
    request: requestOf(host, drawing),
    urls: URLS,
    static: URLS.static,
    base_url: "/",
    datasette_version: "1.0a37",
    actor,
    show_logout: actor !== null,
    settings: withDefaults(config.settings),
    metadata: new Lazy(() =>
      metadata.description_html
        ? { ...metadata, description_html: vetted(metadata.description_html) }
        : metadata,
    ),
    // The app loads these itself, for every page.
    extra_css_urls: [],
    extra_js_urls: [],
    body_scripts: [],
    app_css_hash: "",
    alternate_url_json: null,
    select_templates: [],
    menu_links: menuLinks,
    crumb_items: named("request database table", crumbItems),
    display_actor: named("actor", displayActor),
    show_messages: new Callable(() => []),
    csrftoken: nothing,
    fix_path: URLS.path,
    ...datasetteHelpers(href),
    raise_404: named("message", (message = "") =>
      halt({ notFound: str(message) || `Page not found: ${href.path}` }),
    ),
    custom_redirect: named("location code", (location) => halt({ redirect: str(location) })),
    // A page that is drawn in the browser has no status or headers.
    custom_status: nothing,
    custom_header: nothing,
  };
}
