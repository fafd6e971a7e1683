const DEFAULT_TEMPLATE = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const TILE_PLACEHOLDERS = ["z", "x", "y", "-y", "r"];
const PLACEHOLDER = /\{ *([\w -]+?) *\}/g;
/** The options that are passed on, with their ranges. Others, such as `errorTileUrl`, could name another host. */
const NUMBER_OPTIONS = {
  minZoom: [0, 24],
  maxZoom: [0, 24],
  minNativeZoom: [0, 24],
  maxNativeZoom: [0, 24],
  zoomOffset: [-4, 4],
  tileSize: [64, 2048],
  opacity: [0, 1],
} as const;
const FLAG_OPTIONS = ["tms", "zoomReverse", "detectRetina", "noWrap"];

export interface TileSource {
  /** Every tile that it gives has the origin of `example`. */
  template: string;
  example: URL;
  options: Record<string, number | boolean>;
  /** Untrusted. */
  attribution?: string;
  isOpenStreetMap: boolean;
}

/** Reads `tile_layer` and `tile_layer_options`, which a link may have supplied. Gives the reason if it cannot. */
export function readTileSource(config: Record<string, unknown>, base: string): TileSource | string {
  const given = { ...(config.tile_layer_options as Record<string, unknown> | undefined) };
  const layer = config.tile_layer ?? DEFAULT_TEMPLATE;
  if (typeof layer !== "string") return "tile_layer must be the address of the tiles, as text.";

  // One subdomain serves every tile, so that the visitor is asked about the only host that is contacted.
  const values: Record<string, unknown> = {
    ...given,
    s: ((given.subdomains ?? "abc") as ArrayLike<unknown>)[0],
  };
  const template = layer.replace(PLACEHOLDER, (placeholder, name: string) => {
    const value = TILE_PLACEHOLDERS.includes(name) ? undefined : values[name];
    return typeof value === "string" || typeof value === "number" ? String(value) : placeholder;
  });
  const unknown = [...template.matchAll(/\{([^}]*)\}/g)].find(
    ([, name]) => !TILE_PLACEHOLDERS.includes(name!),
  );
  if (unknown) return `tile_layer has ${unknown[0]}, so tile_layer_options must give it a value.`;

  const [example, neighbour] = ["1", "2"]
    .map((digit) => template.replace(PLACEHOLDER, digit))
    .map((address) => (URL.canParse(address, base) ? new URL(address, base) : undefined));
  // The template must settle its origin before its first placeholder.
  const [start = ""] = template.split("{");
  const isSettled = /[^:/\\\s][/?]/.test(start) && neighbour?.origin === example?.origin;
  if (!example || !/^https?:$/.test(example.protocol) || !isSettled)
    return "tile_layer must be an http or https address, or a folder of this site, with {z}, {x} and {y} after it.";

  const options: TileSource["options"] = { maxZoom: 19 };
  for (const [name, [least, most]] of Object.entries(NUMBER_OPTIONS)) {
    const value = given[name];
    if (typeof value === "number" && value >= least && value <= most) options[name] = value;
  }
  for (const name of FLAG_OPTIONS) if (given[name] === true) options[name] = true;
  const attribution = typeof given.attribution === "string" ? given.attribution : undefined;
  return { template, example, options, attribution, isOpenStreetMap: layer === DEFAULT_TEMPLATE };
}
