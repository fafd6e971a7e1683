import type { Selection } from "../table/selection";

export function facetSize({ request, config }: Selection): number {
  const { default_facet_size, max_returned_rows } = request.instance.settings;
  const asked = request.href.get("_facet_size") ?? "";
  const size = /^(\d+|max)$/.test(asked) ? asked : (config.facet_size ?? default_facet_size);
  return size === "max" ? max_returned_rows : Math.min(Number(size), max_returned_rows);
}

export function wantsSuggestions({ request: { href, instance } }: Selection): boolean {
  const declined = href.flag("_nosuggest") || href.flag("_nofacet") || href.get("_next");
  return instance.settings.suggest_facets && instance.settings.allow_facet && !declined;
}
