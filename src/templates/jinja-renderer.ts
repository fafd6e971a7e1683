import { Jinja } from "./jinja/jinja";
import { CRUMBS, withDefaultTemplates } from "./jinja-defaults";
import { pageVariables } from "./page-variables";
import {
  BUILT_IN_PLACE,
  TOP_BAR,
  WHOLE_DOCUMENT,
  type Diversion,
  type Drawing,
  type Rendered,
  type Renderer,
  type TemplateHost,
} from "./renderer";
import { Outcome, siteVariables } from "./site-variables";

/** The plugin that each of these needs. */
const PLUGINS: Record<string, string> = { render_markdown: "datasette-render-markdown" };
/** Some pages have them. */
const PAGE_FUNCTIONS = /^(top_\w+|\w*actions)$/;

/** A site's own `base.html` hides the top bar, and may put nothing in its place. */
const hasNoWayHome = (markup: string): boolean =>
  WHOLE_DOCUMENT.test(markup) &&
  markup.includes(BUILT_IN_PLACE) &&
  !markup.includes(TOP_BAR) &&
  !/<a\s[^>]*href=["']?#?\/["'\s>]/i.test(markup);

export class JinjaRenderer implements Renderer {
  private readonly jinja: Jinja;

  constructor(
    private readonly host: TemplateHost,
    private readonly sources: ReadonlyMap<string, string>,
  ) {
    this.jinja = new Jinja(withDefaultTemplates(sources));
  }

  private variables(drawing: Drawing): Record<string, unknown> {
    const { host, sources } = this;
    return {
      ...siteVariables(host, drawing),
      ...pageVariables(host, drawing, new Set(sources.keys())),
      ...drawing.params,
      ...drawing.added,
    };
  }

  async render(drawing: Drawing): Promise<Rendered | Diversion> {
    try {
      const variables = this.variables(drawing);
      const rendered = await this.jinja.render(drawing.template, variables, drawing.signal);
      if (!hasNoWayHome(rendered.markup)) return rendered;
      const { markup: crumbs } = await this.jinja.render(CRUMBS, variables);
      const place = `<div ${BUILT_IN_PLACE}>`;
      return { ...rendered, markup: rendered.markup.replace(place, () => crumbs + place) };
    } catch (error) {
      if (error instanceof Outcome) return error.drawn;
      throw error;
    }
  }

  inspect(drawing: Drawing): Promise<string[]> {
    const unknown = this.jinja
      .unknownNames(new Set(Object.keys(this.variables(drawing))))
      .filter(({ kind, name }) => kind !== "function" || !PAGE_FUNCTIONS.test(name))
      .map(({ template, line, kind, name }) => {
        const wayOut = Object.hasOwn(PLUGINS, name)
          ? `Add --install ${PLUGINS[name]}.`
          : `Correct its name, or have a JavaScript plugin's extraTemplateVars return a function called ${name}.`;
        return `${template}, line ${line}: there is no ${kind} called ${name}. ${wayOut}`;
      });
    return Promise.resolve([...[...this.jinja.mistakes.values()].map(({ message }) => message), ...unknown]);
  }
}
