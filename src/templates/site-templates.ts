import type { Href } from "../core/addresses/href";
import { findBuiltin } from "../plugins/builtins";
import type { TemplateFile } from "../sources/config/customisations";
import { OTHER_PAGE } from "./jinja-defaults";
import { detectLanguage, type Language } from "./language";
import { findCustomPage, pageTemplates, partials, templateName, type Subject } from "./names";
import { markScripts, separateScripts } from "./own-scripts";
import type { Drawing, Drawn, Renderer, TemplateHost } from "./renderer";

/** A template that was chosen for an address. */
export interface Choice {
  template: string;
  language: Language;
  params: Record<string, string>;
}

/** A site's templates. A language's engine is loaded when a page first needs it. */
export class SiteTemplates {
  /** The text of those that have been read. */
  readonly sources = new Map<string, string>();
  private readonly files: Map<string, TemplateFile>;
  private readonly renderers = new Map<Language, Promise<Renderer>>();
  private detected: Promise<Language> | undefined;

  constructor(
    private readonly host: TemplateHost,
    files: TemplateFile[],
  ) {
    this.files = new Map(files.map((file) => [templateName(file.url), file]));
  }

  get names(): string[] {
    return [...this.files.keys()];
  }

  /** A page under `pages/` whose name fits the path, for an address that is otherwise not found. */
  async customPage(href: Href): Promise<Choice | undefined> {
    const [template, params = {}] = findCustomPage(this.files.keys(), href.path) ?? [];
    if (template === undefined || !(await this.host.dispatcher.gatekeeper.allowed("view-instance")))
      return undefined;
    return { template, params, language: await this.languageOf(template) };
  }

  async around(subject: Subject): Promise<Choice | undefined> {
    const candidates = pageTemplates(subject);
    const own = candidates.find((name) => this.files.has(name));
    if (own !== undefined) return { template: own, params: {}, language: await this.languageOf(own) };
    for (const partial of partials(subject).filter((name) => this.files.has(name))) {
      if ((await this.languageOf(partial)) === "jinja")
        return { template: candidates.at(-1) ?? OTHER_PAGE, params: {}, language: "jinja" };
    }
    return undefined;
  }

  async render(choice: Choice, subject: Subject, href: Href, signal?: AbortSignal): Promise<Drawn> {
    const [renderer, drawing] = await Promise.all([
      this.renderer(choice.language),
      this.drawing(choice, subject, href),
    ]);
    const drawn = await renderer.render({ ...drawing, signal });
    return "markup" in drawn ? { ...drawn, ...separateScripts(drawn.markup) } : drawn;
  }

  /** As `isWritten`, having read every template. */
  async mention(text: string): Promise<boolean> {
    await Promise.allSettled(this.names.map((name) => this.read(name)));
    return this.isWritten(text);
  }

  /** Whether some text is in a template word for word, and so holds nothing from a cell. */
  isWritten(text: string): boolean {
    const forms = [text, text.replaceAll("&", "&amp;")];
    return [...this.sources.values()].some((source) =>
      forms.some((form) => source.replaceAll("\r", "").includes(form)),
    );
  }

  /** An address may have come from a cell, so its host must be one that the site names. */
  mayLoad(url: string): boolean {
    return this.host.dispatcher.contacts.mayContact(url) || this.isWritten(`//${new URL(url).host}/`);
  }

  /** A style sheet can read the page, so one on another host must be named whole. */
  mayLink(address: string): boolean {
    return this.host.dispatcher.contacts.mayContact(address) || this.isWritten(address);
  }

  /** A script can do anything, so it must be one of the site's files, or be named whole. */
  mayRun(address: string): boolean {
    const { baseUrl } = this.host.dispatcher.environment;
    if (!address || !URL.canParse(address, baseUrl)) return false;
    const { origin, protocol } = new URL(address, baseUrl);
    const isOwn = protocol !== "blob:" && origin === new URL(baseUrl).origin;
    return (
      isOwn ||
      ['"', "'"].some((quote) => this.isWritten(quote + address + quote)) ||
      this.isWritten(`src=${address}`)
    );
  }

  /** The mistakes that can be found without drawing a page. */
  async inspect(language: Language, href: Href): Promise<string[]> {
    const drawing = await this.drawing({ template: "", language, params: {} }, { kind: "other" }, href);
    return (await this.renderer(language)).inspect(drawing);
  }

  private async drawing(
    { template, language, params }: Choice,
    subject: Subject,
    href: Href,
  ): Promise<Drawing> {
    const { dispatcher } = this.host;
    const request = dispatcher.parse(href.toString());
    // The path of a custom page only looks as if it named a database.
    const { database, table } = ("database" in subject && request.route) || {};
    const given = await dispatcher.registry.collect("extraTemplateVars", {
      request,
      template,
      language,
      database,
      table,
    });
    // The site's own plugins have the last word.
    const isOwn = ({ plugin }: { plugin: string }): number => Number(!findBuiltin(plugin));
    const added = Object.assign(
      {},
      ...given.sort((a, b) => isOwn(a) - isOwn(b)).map(({ value }) => value),
    ) as Drawing["added"];
    return { template, subject, href, params, added };
  }

  private async read(name: string): Promise<string> {
    const text = this.sources.get(name) ?? (await this.host.read(this.files.get(name)!.url));
    this.sources.set(name, text);
    return text;
  }

  private async languageOf(name: string): Promise<Language> {
    const detect = async (): Promise<Language> => {
      const undeclared = this.names.filter((one) => !this.files.get(one)!.language);
      await Promise.allSettled(undeclared.map((one) => this.read(one)));
      return detectLanguage(new Map([...this.sources].filter(([one]) => undeclared.includes(one))));
    };
    return this.files.get(name)!.language ?? (this.detected ??= detect());
  }

  private renderer(language: Language): Promise<Renderer> {
    const load = async (): Promise<Renderer> => {
      if (language === "liquid")
        return new (await import("./liquid")).LiquidRenderer(this.host.dispatcher, this.names, (name) =>
          this.read(name).then(markScripts),
        );
      // They are asked for at once, since one after another would take a round trip for each.
      const reading = this.names.map(async (name) => {
        const text = await this.read(name).catch((error: Error) => {
          throw new Error(`${name} could not be read. ${error.message}`, { cause: error });
        });
        return [name, markScripts(text)] as const;
      });
      const [{ JinjaRenderer }, sources] = await Promise.all([
        import("./jinja-renderer"),
        Promise.all(reading),
      ]);
      return new JinjaRenderer(this.host, new Map(sources));
    };
    if (!this.renderers.has(language)) {
      const loading = load();
      this.renderers.set(language, loading);
      // A file that did not arrive is asked for again by the next page.
      loading.catch(() => this.renderers.delete(language));
    }
    return this.renderers.get(language)!;
  }
}
