import type { Running } from "./session";

/** Whether the site or a plugin adds files of its own to a page. */
export function hasExtraFiles({ customisations: { css, js }, dispatcher: { registry } }: Running): boolean {
  return css.length + js.length > 0 || registry.has("extraCssUrls") || registry.has("extraJsUrls");
}

/** Whether code that is not Loupe's may look at a page, and change it. */
export function isCustomised(running: Running): boolean {
  const { templates, plugins } = running.customisations;
  return hasExtraFiles(running) || templates.length > 0 || plugins.some(({ code }) => "url" in code);
}
