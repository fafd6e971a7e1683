import { messageOf } from "../../common/errors";
import { own } from "../../core/config/lookup";
import { FILTERS } from "./filters";
import { GLOBALS } from "./globals";
import { toJavaScript, toPython } from "./python/conversion";
import { attributeOf, itemOf, sliceOf } from "./python/members";
import { OPERATORS } from "./python/operators";
import {
  Callable,
  escape,
  fail,
  isText,
  isTrue,
  itemsOf,
  keyOf,
  kindOf,
  Markup,
  Missing,
  named,
  NOTHING,
  pairsOf,
  repr,
  str,
  tuple,
  type Keywords,
  type Value,
} from "./python/values";
import { TESTS } from "./tests";
import { TemplateError } from "./tokens";
import type { Place, Translation } from "./translation";

/** A variable that is worked out only if a template reads it. */
export class Lazy {
  constructor(readonly load: () => unknown) {}
}

/** Thrown by a function to end the rendering, with no fault of the template's. */
export class Halt extends Error {}

/** What has been asked of JavaScript for one page, by who was asked and with what. */
export type Answers = Map<
  object,
  Map<string, { value?: unknown; error?: unknown; waiting?: Promise<unknown> }>
>;

export const EMPTY_TEMPLATE = "-";
/** Stands for a value that is not known yet, and for whatever is made from one. */
const UNKNOWN = new Missing("it is not known yet");
const LONGEST_PASS_MS = 5000;

type Shape = 0 | Shape[];

export interface PassInputs {
  translation: Translation;
  variables: Record<string, unknown>;
  answers: Answers;
  /** Whether there is such a template. It throws if that has a mistake. */
  has(name: string): boolean;
}

/**
 * One run of the engine through a page. The engine cannot wait, so a run notes what it would have waited for and
 * goes on without it, and is repeated once that has come. Nor may anything be thrown through the engine, so a
 * failure is kept and the rest of the run does nothing.
 */
export class Pass {
  readonly awaited = new Set<Promise<unknown>>();
  /** The variables that were shown or looped over, though nothing defines them. */
  readonly undefinedAt = new Map<string, Place>();
  failure: Error | undefined;
  place: Place;
  private readonly heap: Value[];
  private readonly handles = new Map<Value, number>();
  private readonly read = new Map<string, Value>();
  private readonly deadline = performance.now() + LONGEST_PASS_MS;
  private draws = 0;

  constructor(
    template: string,
    private readonly inputs: PassInputs,
  ) {
    this.place = { template, line: 1 };
    this.heap = [...inputs.translation.constants];
  }

  /** What the translated templates call, by name. They take and give what the engine holds. */
  readonly operations: Record<string, (...given: unknown[]) => unknown> = {
    _at: (index) => void (this.place = this.inputs.translation.places[index as number]!),
    _integer: (count) => this.handle(typeof count === "number" ? BigInt(count) : NOTHING),
    _variable: (name, local) => local ?? this.computing((key) => this.variable(key as string))(name),
    _keptIf: (wanted, given) => {
      const value = this.valueOf(given);
      return value === UNKNOWN || isTrue(value) === wanted ? this.handle(value) : undefined;
    },
    _holds: (given) => this.guarded([given], isTrue) ?? false,
    _show: (given, isEscaped) =>
      this.guarded([given], (value) => (isEscaped ? escape : str)(this.used(value))) ?? "",
    _items: (given, shape = 0) =>
      this.guarded([given], (value) =>
        itemsOf(this.used(value)).map((item) => this.unpacked(item, shape as Shape)),
      ) ?? [],
    _unpacked: (given, shape) =>
      this.guarded([given], (value) => this.unpacked(value, shape as Shape)) ??
      this.unpacked(UNKNOWN, shape as Shape),
    _template: (given, isOptional) =>
      this.guarded([given], (names) => this.template(names, isOptional === true)) ?? EMPTY_TEMPLATE,
    _not: this.computing((value) => !isTrue(value)),
    _operate: this.computing((sign, a, b) => OPERATORS[sign as string]!(a, b)),
    _list: this.computing((...items) => items),
    _tuple: this.computing(tuple),
    _dict: this.computing(
      (...flat) => new Map(flat.flatMap((key, i) => (i % 2 ? [] : [[keyOf(key), flat[i + 1]!]]))),
    ),
    _attribute: this.computing((value, name) => attributeOf(value, name as string)),
    _item: this.computing(itemOf),
    _slice: this.computing(sliceOf),
    _filter: this.computing((name) => this.filter(name as string)),
    _test: this.computing((name, value, other) =>
      (own(TESTS, name as string) ?? fail(`there is no test called ${str(name)}`))(value, other),
    ),
    _assign: this.computing((value, owner, name) =>
      owner instanceof Map ? owner.set(name, value) : fail(`${kindOf(owner)} is not a namespace`),
    ),
    _call: this.computing((callee, keywords, moreArgs, moreKeywords, ...args) => {
      if (!(callee instanceof Callable)) fail(`${kindOf(callee)} cannot be called`);
      const all = new Map([keywords, moreKeywords].flatMap(pairsOf)) as Keywords;
      return callee.call([...args, ...itemsOf(moreArgs)], all);
    }),
  };

  private handle(value: Value): number {
    if (Object.is(value, -0)) return this.heap.push(value) - 1;
    if (!this.handles.has(value)) this.handles.set(value, this.heap.push(value) - 1);
    return this.handles.get(value)!;
  }

  /** Besides handles, the engine holds what it made itself: the markup of a macro or block, `loop.first`, a macro. */
  private valueOf(given: unknown): Value {
    if (typeof given === "number") return this.heap[given]!;
    if (typeof given === "string") return new Markup(given);
    if (typeof given === "boolean") return given;
    if (Array.isArray(given)) return tuple(...given.map((part) => this.valueOf(part)));
    return given ? new Callable(() => fail("a macro can be called only by its own name")) : NOTHING;
  }

  private guarded<T>(given: unknown[], work: (...values: Value[]) => T): T | undefined {
    const values = given.map((one) => this.valueOf(one));
    if (this.failure || values.includes(UNKNOWN)) return undefined;
    const isLate = performance.now() > this.deadline;
    try {
      return isLate ? fail(`it ran for over ${LONGEST_PASS_MS / 1000} s`) : work(...values);
    } catch (error) {
      // What goes wrong while something is awaited may be only for the want of it.
      if (this.awaited.size > 0 && !isLate) return undefined;
      const { template, line } = this.place;
      const isOwn = error instanceof Halt || error instanceof TemplateError;
      this.failure = isOwn ? error : new TemplateError(template, line, messageOf(error));
      return undefined;
    }
  }

  private computing(work: (...values: Value[]) => Value): (...given: unknown[]) => number {
    return (...given) =>
      this.guarded(given, (...values) => this.handle(work(...values))) ?? this.handle(UNKNOWN);
  }

  private unpacked(value: Value, shape: Shape): unknown {
    if (shape === 0) return this.handle(value);
    const items = value === UNKNOWN ? shape.map(() => UNKNOWN) : itemsOf(value);
    if (items.length !== shape.length)
      fail(`${items.length} values cannot be given to ${shape.length} names`);
    return shape.map((part, i) => this.unpacked(items[i]!, part));
  }

  private used(value: Value): Value {
    if (value instanceof Missing && value.variable && !this.undefinedAt.has(value.variable))
      this.undefinedAt.set(value.variable, this.place);
    return value;
  }

  private template(given: Value, isOptional: boolean): string {
    if (given instanceof Missing) fail(given.reason);
    const names = (isText(given) ? [given] : itemsOf(given)).map((name) => str(name).replace(/^\.?\//, ""));
    const found = names.find((name) => this.inputs.has(name));
    return found ?? (isOptional ? EMPTY_TEMPLATE : fail(`there is no template called ${names.join(" or ")}`));
  }

  private variable(name: string): Value {
    if (this.read.has(name)) return this.read.get(name)!;
    const { variables } = this.inputs;
    if (!Object.hasOwn(variables, name))
      return own(GLOBALS, name) ?? new Missing(`${name} is not defined`, name);
    const given = variables[name];
    const value = given instanceof Lazy ? this.answer(given, "", given.load) : this.adopted(given);
    this.read.set(name, value);
    return value;
  }

  private filter(name: string): Value {
    if (name !== "random") return own(FILTERS, name) ?? fail(`there is no filter called ${name}`);
    // Each run must draw as the last did, or what it waits for would never settle.
    return named("seq", (value) => {
      const items = itemsOf(value);
      const draw = this.answer(Math, String(this.draws++), () => Math.floor(Math.random() * 2 ** 32));
      return items[Number(draw) % items.length] ?? NOTHING;
    });
  }

  private adopted(given: unknown): Value {
    return toPython(given, (call) =>
      named(call.parameters?.join(" ") ?? "", (...args) =>
        this.answer(call, repr(Array.from(args, (one) => one ?? null)), () =>
          call(...args.map((one = null) => toJavaScript(one))),
        ),
      ),
    );
  }

  /** What JavaScript gives for a question. It is asked once for each page. */
  private answer(asked: object, question: string, ask: () => unknown): Value {
    const { answers } = this.inputs;
    const known = answers.get(asked) ?? answers.set(asked, new Map()).get(asked)!;
    if (!known.has(question)) {
      const value = ask();
      const waiting =
        value instanceof Promise
          ? value.then(
              (settled: unknown) => known.set(question, { value: settled }),
              (error: unknown) => known.set(question, { error: error ?? "it failed" }),
            )
          : undefined;
      known.set(question, { value, waiting });
    }
    const { value, error, waiting } = known.get(question)!;
    if (waiting) return (this.awaited.add(waiting), UNKNOWN);
    return error === undefined ? this.adopted(value) : fail(messageOf(error));
  }
}
