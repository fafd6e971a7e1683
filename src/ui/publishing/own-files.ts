import type { Config } from "../../core/config/schema";
import { findBuiltin } from "../../plugins/builtins";
import type { ExtraFile } from "../../sources/config/customisations";
import { templateName } from "../../templates/names";
import type { Running } from "../session/session";
import { SITE_BASE } from "../site-address";

const unlessEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);

/**
 * The plugins, templates, styles and scripts that are in use, which leaves out any that a link names and the visitor
 * has not agreed to. It gives where each file is by its path in the new site, and the config keys that name them.
 */
export function ownFiles({ customisations, manifest }: Running): {
  files: [string, string][];
  config: Config;
} {
  const { plugins, templates, css, js } = customisations;
  const urlOf = (name: string): string =>
    new URL(name.split("/").map(encodeURIComponent).join("/"), SITE_BASE).href;
  const files = new Map(manifest?.files?.map((name) => [name, urlOf(name)]));
  /** @param otherwise Its path in the new site, if it is on another and is to be copied all the same. */
  const take = (url: string, otherwise?: string): string => {
    const isHere = url.startsWith(SITE_BASE.href);
    const name = isHere
      ? decodeURIComponent(new URL(url).pathname.slice(SITE_BASE.pathname.length))
      : otherwise;
    if (name !== undefined) files.set(name, url);
    return name ?? url;
  };
  const takeExtra = (file: ExtraFile): ExtraFile => ({ ...file, url: take(file.url) });
  const install = plugins.flatMap(({ code, name }) => {
    if ("url" in code) return take(code.url, `plugins/${name.replace(/[^\w-]+/g, "-")}.js`);
    return findBuiltin(code.builtin)?.isAlwaysOn ? [] : code.builtin;
  });
  const config = {
    install: unlessEmpty(install),
    templates: unlessEmpty(templates.map(({ url }) => take(url, `templates/${templateName(url)}`))),
    template_language: templates.at(-1)?.language,
    extra_css_urls: unlessEmpty(css.map(takeExtra)),
    extra_js_urls: unlessEmpty(js.map(takeExtra)),
  };
  return { files: [...files], config };
}
