import type { Plugin } from "./public";

export interface Builtin {
  /** As Datasette's plugin is named, where there is one, so that its config and links carry over. */
  name: string;
  /** Other Datasette plugins whose work it does. */
  aliases?: string[];
  isAlwaysOn?: boolean;
  load(): Promise<{ default: Plugin }>;
}

export const BUILTINS: readonly Builtin[] = [
  { name: "datasette-json-html", load: () => import("./builtin/json-html") },
  {
    name: "loupe-charts",
    aliases: ["datasette-vega", "datasette-plot"],
    isAlwaysOn: true,
    load: () => import("./builtin/charts"),
  },
  {
    name: "datasette-cluster-map",
    aliases: ["datasette-geojson-map", "datasette-leaflet"],
    isAlwaysOn: true,
    load: () => import("./builtin/map"),
  },
  { name: "datasette-enrichments", isAlwaysOn: true, load: () => import("./builtin/enrichments") },
  { name: "loupe-column-types", load: () => import("./builtin/column-types") },
  { name: "datasette-sitemap", load: () => import("./builtin/sitemap") },
  { name: "datasette-template-sql", load: () => import("./builtin/template-sql") },
  { name: "datasette-render-markdown", load: () => import("./builtin/render-markdown") },
  { name: "datasette-search-all", load: () => import("./builtin/search-all") },
  { name: "datasette-atom", load: () => import("./builtin/atom") },
  { name: "datasette-block-robots", load: () => import("./builtin/block-robots") },
  { name: "datasette-haversine", load: () => import("./builtin/haversine") },
  { name: "datasette-indieauth", load: () => import("./builtin/indieauth") },
  { name: "datasette-remote-actors", load: () => import("./builtin/remote-actors") },
];

export function findBuiltin(name: string): Builtin | undefined {
  // A Datasette Lite link may pin a version.
  const bare = name
    .replace(/[=<>~![@ ].*/, "")
    .replaceAll("_", "-")
    .toLowerCase();
  return BUILTINS.find((builtin) => builtin.name === bare || builtin.aliases?.includes(bare));
}
