import { isAbort, messageOf } from "../../common/errors";
import { Parser, type Mention, type Names } from "./parser";
import { fail } from "./python/values";
import { BUILT_IN, Halt, Run, type Place } from "./run";
import type { Template } from "./scope";
import { drawTemplate, INHERITANCE_TAGS } from "./tags/inheritance";
import { LOOP_TAGS } from "./tags/loops";
import { MACRO_TAGS } from "./tags/macros";
import { VALUE_TAGS } from "./tags/values";
import { TemplateError } from "./tokens";

const TAGS = { ...VALUE_TAGS, ...LOOP_TAGS, ...MACRO_TAGS, ...INHERITANCE_TAGS };
/** The functions that the tags define. */
const SUPPLIED = ["super", "caller", "loop"];

/** A set of Jinja templates. Each is compiled to functions, which wait for a query where they meet one. */
export class Jinja {
  /** The templates that cannot be read, by name. */
  readonly mistakes = new Map<string, TemplateError>();
  private readonly templates = new Map<string, Template>();
  private readonly names: Names = { mentions: [], assigned: new Set(SUPPLIED) };

  constructor(sources: ReadonlyMap<string, string>) {
    for (const [name, source] of sources) {
      try {
        this.templates.set(name, new Parser(name, source, TAGS, this.names).compile());
      } catch (error) {
        this.mistakes.set(name, error as TemplateError);
      }
    }
  }

  /** The functions, filters and tests that are named somewhere, and that neither Jinja nor these variables define. */
  unknownNames(variables: ReadonlySet<string>): Mention[] {
    const { mentions, assigned } = this.names;
    return mentions.filter(
      ({ kind, name }) =>
        !Object.hasOwn(BUILT_IN[kind], name) &&
        !variables.has(name) &&
        !(kind === "function" && assigned.has(name)),
    );
  }

  async render(
    template: string,
    variables: Record<string, unknown>,
    signal?: AbortSignal,
  ): Promise<{ markup: string; undefinedAt: Map<string, Place> }> {
    const run = new Run({ template, line: 1 }, variables, signal);
    const output: string[] = [];
    try {
      const first = this.find([template]) ?? fail("there is no such template");
      await drawTemplate(first, { run, find: this.find }, output);
    } catch (error) {
      if (error instanceof Halt || error instanceof TemplateError || isAbort(error)) throw error;
      throw new TemplateError(run.place.template, run.place.line, messageOf(error));
    }
    return { markup: output.join(""), undefinedAt: run.undefinedAt };
  }

  private readonly find = (names: string[]): Template | undefined => {
    for (const name of names) {
      if (this.mistakes.has(name)) throw this.mistakes.get(name)!;
      if (this.templates.has(name)) return this.templates.get(name);
    }
    return undefined;
  };
}
