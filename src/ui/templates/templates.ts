import { isAbort, messageOf } from "../../common/errors";
import type { Href } from "../../core/addresses/href";
import type { Outcome, Problem } from "../../core/errors";
import { isDatasettesFile, type Subject } from "../../templates/names";
import type { OwnScript, Separated } from "../../templates/own-scripts";
import type { Drawn, TemplateHost } from "../../templates/renderer";
import { SiteTemplates, type Choice } from "../../templates/site-templates";
import { readText } from "../../sources/config/customisations";
import { CANCELLED } from "../../worker/cancelled";
import { sanitize } from "../widgets/safe-html";
import { fileAddress, fromRoot, linkAddress } from "../widgets/site-links";
import { isSafeUrl } from "../widgets/text";
import { navigate } from "../navigation";
import { customCells } from "../plugins/cells";
import { library } from "../session/services";
import { session, type Running } from "../session/session";
import type { View } from "../pages/view";
import { readDocument } from "./document";
import { loadLinks } from "./head-links";
import type { Templated } from "./templated-page";
import "./templated-page";

const CELL = "data-loupe-cell";
const CUSTOM_PAGE: View = { kind: "custom", title: "", content: "" };

export interface Dressed {
  view: View;
  templated?: Templated;
}

/** An address whose page is being made. */
export interface Visit {
  href: Href;
  signal?: AbortSignal;
  viewOf(problem: Problem): Promise<View>;
}

function subjectOf(view: View): Subject | undefined {
  if (view.kind === "start" || (view.kind === "error" && view.problem.cause === "cancelled"))
    return undefined;
  return view.kind === "error" || "about" in view ? view : { kind: "other" };
}

/** Puts a site's templates around its pages, and makes pages of those under `pages/`. */
export class Templates {
  private readonly templates: SiteTemplates;
  /** What plugins drew for the cells of the latest page, by the number that marks its place. */
  private readonly cells = new Map<string, Node | string>();
  private cellsDrawn = 0;

  constructor(running: Running) {
    const { dispatcher, customisations } = running;
    const reporter = { signal: new AbortController().signal, progress() {}, notice: session.notify };
    const host: TemplateHost = {
      dispatcher,
      read: (url) => readText(url, { library, reporter }),
      vetted(markup) {
        if (JSON.stringify(dispatcher.environment.trustedConfig).includes(JSON.stringify(markup)))
          return markup;
        // An inert document, in which its images do not load. They are held back with the rest of the page's.
        const { body } = document.implementation.createHTMLDocument();
        body.append(sanitize(markup, { trusted: false, mayLoad: () => true }));
        return body.innerHTML;
      },
      customCells: (place, columns, cells) =>
        (customCells(place, columns)?.(cells) ?? []).map((content) => {
          if (content === undefined) return undefined;
          this.cells.set(String(++this.cellsDrawn), content);
          return `<span ${CELL}="${this.cellsDrawn}"></span>`;
        }),
    };
    this.templates = new SiteTemplates(host, customisations.templates);
  }

  async dress({ value, problem }: Outcome<View>, visit: Visit): Promise<Dressed> {
    this.cells.clear();
    const page =
      (problem?.status === 404 || value?.kind === "start") && (await this.templates.customPage(visit.href));
    if (!page) return this.around(value ?? (await visit.viewOf(problem)), visit);
    try {
      return await this.draw(page, CUSTOM_PAGE, visit);
    } catch (error) {
      const failure = isAbort(error) ? CANCELLED : { status: 500, message: this.failure(page, error) };
      return this.around(await visit.viewOf(failure), visit);
    }
  }

  private async around(view: View, visit: Visit): Promise<Dressed> {
    const subject = subjectOf(view);
    const choice = subject && (await this.templates.around(subject));
    try {
      return choice ? await this.draw(choice, view, visit) : { view };
    } catch (error) {
      if (!visit.signal?.aborted)
        session.notify({ level: "error", text: this.failure(choice!, error), isPassing: true });
      return { view };
    }
  }

  private failure({ template }: Choice, error: unknown): string {
    return `The template ${template} failed: ${messageOf(error).replace(`${template}, line`, "line")}`;
  }

  private async draw(choice: Choice, view: View, visit: Visit): Promise<Dressed> {
    const { href, signal } = visit;
    const drawn: Drawn = await this.templates.render(choice, subjectOf(view)!, href, signal);
    signal?.throwIfAborted();
    if ("markup" in drawn) return { view, templated: await this.templated(drawn, choice, href) };
    if ("redirect" in drawn) return this.redirect(fromRoot(drawn.redirect, href.path), visit);
    if (view.kind === "error") return { view };
    return this.around(await visit.viewOf({ status: 404, message: drawn.notFound }), visit);
  }

  private async redirect(target: string, visit: Visit): Promise<Dressed> {
    const address = linkAddress(target);
    if (address === `#${visit.href.toString()}`) throw new Error("it redirects to itself");
    if (address.startsWith("#")) navigate(address.slice(1), { replace: true });
    else if (!isSafeUrl(address)) throw new Error(`it redirects to ${target}, which is not a web address`);
    else if (this.templates.mayLoad(address)) location.replace(address);
    else {
      // The address may have come from a cell, and could carry data away.
      const content = Object.assign(document.createElement("a"), {
        href: address,
        textContent: address,
        rel: "noreferrer",
      });
      return { view: { kind: "custom", title: "This page is on another site", content } };
    }
    return { view: address.startsWith("#") ? await visit.viewOf(CANCELLED) : CUSTOM_PAGE };
  }

  private async templated(drawn: Separated, { language }: Choice, href: Href): Promise<Templated> {
    const { templates } = this;
    // Liquid's relative addresses start from the app's folder, and Jinja's from the page, as on Datasette.
    const page = language === "jinja" ? href.toString() : undefined;
    const { body, ...head } = readDocument(drawn.withoutOwnScripts, page, (url) => templates.mayLink(url));
    await loadLinks(head.links);
    const build = (): DocumentFragment => {
      const trust = {
        trusted: true,
        page,
        mayLoad: (url: string) => templates.mayLoad(url),
        isOwnCss: (css: string) => templates.isWritten(css),
      };
      const built = sanitize(body, trust);
      for (const place of built.querySelectorAll(`[${CELL}]`))
        place.replaceWith(this.cells.get(place.getAttribute(CELL)!) ?? "");
      return built;
    };
    const scripts = drawn.scripts.map((script) => this.runnable(script, page));
    // Scripts run again for another address, even if it draws the same markup.
    const key = JSON.stringify([scripts.length > 0 ? href.toString() : page, body, scripts]);
    return { ...head, key, build, scripts };
  }

  /** The script with its whole address, unless it is to be left out. */
  private runnable(script: OwnScript, page: string | undefined): OwnScript | undefined {
    const { src } = script.attributes;
    if (src === undefined) return script;
    if (!this.templates.mayRun(src))
      return void console.warn(`${src} was not run, since no template names that whole address.`);
    const path = fromRoot(src, page);
    if (isDatasettesFile(path)) return undefined;
    return {
      ...script,
      attributes: { ...script.attributes, src: new URL(fileAddress(path), document.baseURI).href },
    };
  }
}
