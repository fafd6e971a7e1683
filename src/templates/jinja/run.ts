import { own } from "../../core/config/lookup";
import { FILTERS } from "./filters";
import { GLOBALS } from "./globals";
import { toJavaScript, toPython } from "./python/conversion";
import { Callable, fail, Missing, named, repr, type Library, type Value } from "./python/values";
import { TESTS } from "./tests";

export interface Place {
  template: string;
  line: number;
}

/** A variable that is worked out only if a template reads it. */
export class Lazy {
  constructor(readonly load: () => unknown) {}
}

/** Thrown by a function to end the rendering, with no fault of the template's. */
export class Halt extends Error {}

const LONGEST_DRAWING_MS = 5000;
const DEEPEST_NESTING = 200;

export const BUILT_IN = { function: GLOBALS, filter: FILTERS, test: TESTS };

/** One rendering of a page: what it was given, how long it has taken, and where it is. */
export class Run implements Library {
  /** The variables that were shown or looped over, though nothing defines them. */
  readonly undefinedAt = new Map<string, Place>();
  private readonly read = new Map<string, Value>();
  private deadline = performance.now() + LONGEST_DRAWING_MS;
  private depth = 0;

  constructor(
    public place: Place,
    private readonly variables: Record<string, unknown>,
    private readonly signal?: AbortSignal,
  ) {}

  async variable(name: string): Promise<Value> {
    if (!Object.hasOwn(this.variables, name))
      return own(GLOBALS, name) ?? new Missing(`${name} is not defined`, name);
    if (!this.read.has(name)) {
      const given = this.variables[name];
      this.read.set(name, this.adopted(given instanceof Lazy ? await this.waitFor(given.load()) : given));
    }
    return this.read.get(name)!;
  }

  /** Jinja's own, or else a function that the page was given. */
  async find(kind: "filter" | "test", name: string): Promise<Callable> {
    const found =
      own(BUILT_IN[kind], name) ?? (Object.hasOwn(this.variables, name) && (await this.variable(name)));
    return found instanceof Callable ? found : fail(`there is no ${kind} called ${name}`);
  }

  /** Notes a variable that is shown or looped over. */
  used(value: Value): Value {
    if (value instanceof Missing && value.variable && !this.undefinedAt.has(value.variable))
      this.undefinedAt.set(value.variable, this.place);
    return value;
  }

  checkTime(): void {
    if (performance.now() > this.deadline) fail(`it ran for over ${LONGEST_DRAWING_MS / 1000} s`);
  }

  /** Runs a macro, a block or another template, and comes back to the line that asked for it. */
  async nested<T>(work: () => Promise<T>): Promise<T> {
    const { place } = this;
    this.checkTime();
    if (++this.depth > DEEPEST_NESTING)
      fail(`it includes or calls itself over ${DEEPEST_NESTING} levels deep`);
    const result = await work();
    this.depth--;
    this.place = place;
    return result;
  }

  /** A query has a time limit of its own, so the wait does not count against the template's. */
  private async waitFor(given: unknown): Promise<unknown> {
    if (!(given instanceof Promise)) return given;
    const started = performance.now();
    const result: unknown = await given;
    this.deadline += performance.now() - started;
    this.signal?.throwIfAborted();
    return result;
  }

  /** A JavaScript function is called once a page for each set of arguments. */
  private adopted(given: unknown): Value {
    return toPython(given, (call) => {
      const answers = new Map<string, unknown>();
      return named(call.parameters?.join(" ") ?? "", async (...args) => {
        const question = repr(Array.from(args, (one) => one ?? null));
        if (!answers.has(question))
          answers.set(question, await this.waitFor(call(...args.map((one = null) => toJavaScript(one)))));
        return this.adopted(answers.get(question));
      });
    });
  }
}
