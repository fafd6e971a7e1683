import { Jinja } from "./jinja/jinja";
import { withDefaultTemplates } from "./jinja-defaults";
import { pageVariables } from "./page-variables";
import type { Drawing, Drawn, Renderer, TemplateHost } from "./renderer";
import { Outcome, siteVariables } from "./site-variables";

/** The plugin that each of these needs. */
const PLUGINS: Record<string, string> = { render_markdown: "datasette-render-markdown" };
/** Some pages have them. */
const PAGE_FUNCTIONS = /^(top_\w+|\w*actions)$/;

export class JinjaRenderer implements Renderer {
  static async load(host: TemplateHost, sources: ReadonlyMap<string, string>): Promise<JinjaRenderer> {
    return new JinjaRenderer(
      host,
      new Set(sources.keys()),
      await Jinja.load(withDefaultTemplates(sources), host.wasm?.()),
    );
  }

  private constructor(
    private readonly host: TemplateHost,
    private readonly names: ReadonlySet<string>,
    private readonly jinja: Jinja,
  ) {}

  private variables(drawing: Drawing): Record<string, unknown> {
    const { host, names } = this;
    return {
      ...siteVariables(host, drawing),
      ...pageVariables(host, drawing, names),
      ...drawing.params,
      ...drawing.added,
    };
  }

  async render(drawing: Drawing): Promise<Drawn> {
    try {
      return await this.jinja.render(drawing.template, this.variables(drawing), drawing.signal);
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
          ? ` Install ${PLUGINS[name]}.`
          : kind === "function"
            ? " A JavaScript plugin can supply it with extraTemplateVars."
            : "";
        return `${template}, line ${line}: there is no ${kind} called ${name}.${wayOut}`;
      });
    return Promise.resolve([...[...this.jinja.mistakes.values()].map(({ message }) => message), ...unknown]);
  }
}
