import start, { Environment } from "minijinja-js/dist/web/minijinja_js.js";
import { messageOf } from "../../common/errors";
import { FILTERS } from "./filters";
import { GLOBALS } from "./globals";
import { EMPTY_TEMPLATE, Pass, type Answers } from "./pass";
import { TESTS } from "./tests";
import { TemplateError } from "./tokens";
import { Translation, type Mention, type Place } from "./translation";

/** A page needs one pass for each query that depends on the one before, and one more. */
const MOST_PASSES = 200;
/** The engine's own would hide the variables of those names. */
const ENGINE_GLOBALS = ["range", "dict", "debug", "namespace", "cycler", "joiner"];

export interface Rendered {
  markup: string;
  undefinedAt: Map<string, Place>;
}

/** The engine's message, less its listing. It ends with the place. */
function located(error: unknown, otherwise: Place): TemplateError {
  const [first = ""] = messageOf(error).split("\n");
  const [, reason = first, template, line] = /^(.*) \(in (.*):(\d+)\)$/.exec(first) ?? [];
  // From inside an include or a block, it gives neither the cause nor its place.
  if (template === undefined || /^could not render/.test(reason))
    return new TemplateError(otherwise.template, otherwise.line, reason);
  return new TemplateError(template, Number(line), reason);
}

/** A set of Jinja templates. */
export class Jinja {
  /** The templates that cannot be read, by name. */
  readonly mistakes = new Map<string, TemplateError>();
  private readonly environment = new Environment();
  private readonly translation: Translation;
  private pass: Pass | undefined;

  /** @param wasm The engine's file, where it cannot be fetched. */
  static async load(sources: ReadonlyMap<string, string>, wasm?: BufferSource): Promise<Jinja> {
    await start(wasm && { module_or_path: wasm });
    return new Jinja(sources);
  }

  private constructor(private readonly sources: ReadonlyMap<string, string>) {
    const { environment } = this;
    this.translation = new Translation(sources.values());
    for (const name of ENGINE_GLOBALS) environment.removeGlobal(name);
    for (const name of Object.keys(this.newPass("", {}, new Map()).operations))
      environment.addGlobal(name, (...given: unknown[]) => this.pass!.operations[name]!(...given));
    environment.addTemplate(EMPTY_TEMPLATE, "");
    for (const [template, source] of sources) {
      try {
        environment.addTemplate(template, this.translation.translate(template, source));
      } catch (error) {
        this.mistakes.set(
          template,
          error instanceof TemplateError ? error : located(error, { template, line: 1 }),
        );
      }
    }
  }

  /** The functions, filters and tests that are named somewhere, and that neither Jinja nor these variables define. */
  unknownNames(variables: ReadonlySet<string>): Mention[] {
    const { mentions, assigned } = this.translation;
    const known = { function: GLOBALS, filter: { ...FILTERS, random: true }, test: TESTS };
    return mentions.filter(
      ({ kind, name }) =>
        !Object.hasOwn(known[kind], name) &&
        !(kind === "function" && (variables.has(name) || assigned.has(name))),
    );
  }

  async render(
    template: string,
    variables: Record<string, unknown>,
    signal?: AbortSignal,
  ): Promise<Rendered> {
    this.has(template);
    const answers: Answers = new Map();
    for (let passes = 1; ; passes++) {
      const pass = (this.pass = this.newPass(template, variables, answers));
      let markup = "";
      try {
        markup = this.environment.renderTemplate(template, {});
      } catch (error) {
        if (pass.awaited.size === 0) pass.failure ??= located(error, pass.place);
      }
      if (pass.failure) throw pass.failure;
      if (pass.awaited.size === 0) return { markup, undefinedAt: pass.undefinedAt };
      if (passes === MOST_PASSES)
        throw new TemplateError(
          template,
          pass.place.line,
          `over ${MOST_PASSES} queries each wait for the one before`,
        );
      await Promise.all(pass.awaited);
      signal?.throwIfAborted();
    }
  }

  private newPass(template: string, variables: Record<string, unknown>, answers: Answers): Pass {
    return new Pass(template, {
      translation: this.translation,
      variables,
      answers,
      has: (name) => this.has(name),
    });
  }

  private has(name: string): boolean {
    if (this.mistakes.has(name)) throw this.mistakes.get(name)!;
    return this.sources.has(name);
  }
}
