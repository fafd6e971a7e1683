import { own } from "../../core/config/lookup";
import { attributeOf, itemOf, sliceOf } from "./python/members";
import { OPERATORS } from "./python/operators";
import {
  Callable,
  fail,
  isTrue,
  itemsOf,
  keyOf,
  kindOf,
  NOTHING,
  pairsOf,
  str,
  tuple,
  type Keywords,
  type Value,
} from "./python/values";
import type { Expression, Scope } from "./scope";
import { isName, isQuoted, unquoted, type Tokens } from "./tokens";

export type NameKind = "function" | "filter" | "test";
/** One filter or more, compiled. */
export type Filters = (value: Value, scope: Scope) => Promise<Value>;
export type Arguments = (scope: Scope) => Promise<[args: Value[], keywords: Keywords]>;

const CONSTANTS: Record<string, Value> = {
  none: null,
  None: null,
  true: true,
  True: true,
  false: false,
  False: false,
};
const COMPARISONS = ["==", "!=", "<", "<=", ">", ">=", "in"];
/** From the loosest to the tightest. */
const ARITHMETIC = [["+", "-"], ["~"], ["*", "/", "//", "%"], ["**"]];
const AFTER_A_TEST = ["else", "or", "and", "if", "is"];

export const constant =
  (value: Value): Expression =>
  () =>
    value;

/** Works out the parts in order, and gives their values to `work`. */
function combine(work: (...values: Value[]) => Value, ...parts: Expression[]): Expression {
  return async (scope) => {
    const values: Value[] = [];
    for (const part of parts) values.push(await part(scope));
    return work(...values);
  };
}

export function call(callee: Value, args: Value[], keywords: Keywords, scope: Scope): Value | Promise<Value> {
  if (!(callee instanceof Callable)) fail(`${kindOf(callee)} cannot be called`);
  return callee.call(args, keywords, scope.run);
}

/** Reads the expressions in one tag. Each method is a level of Jinja's grammar, and gives a function to run. */
export class Expressions {
  /** @param note Told of each function, filter and test that is named. */
  constructor(
    private readonly tokens: Tokens,
    private readonly note: (kind: NameKind, name: string) => void,
  ) {}

  /** An expression, or several with commas between. */
  tuple(mayBeConditional = true): Expression {
    const one = (): Expression => (mayBeConditional ? this.conditional() : this.logical("or"));
    const items = [one()];
    if (this.tokens.peek() !== ",") return items[0]!;
    while (this.tokens.skip(",") && !["", ")"].includes(this.tokens.peek())) items.push(one());
    return combine(tuple, ...items);
  }

  conditional(value = this.logical("or")): Expression {
    if (!this.tokens.skip("if")) return value;
    const condition = this.logical("or");
    const otherwise = this.tokens.skip("else") ? this.conditional() : constant(NOTHING);
    return this.conditional(async (scope) => (isTrue(await condition(scope)) ? value : otherwise)(scope));
  }

  private logical(word: "or" | "and"): Expression {
    const left = word === "or" ? this.logical("and") : this.not();
    if (!this.tokens.skip(word)) return left;
    const right = this.logical(word);
    return async (scope) => {
      const value = await left(scope);
      return isTrue(value) === (word === "or") ? value : right(scope);
    };
  }

  private not(): Expression {
    return this.tokens.skip("not") ? combine((value) => !isTrue(value), this.not()) : this.comparison();
  }

  private comparison(): Expression {
    const { tokens } = this;
    const nextSign = (): string | false =>
      tokens.skip("not", "in") ? "not in" : COMPARISONS.includes(tokens.peek()) && tokens.next();
    const first = this.arithmetic(0);
    const links: [sign: string, right: Expression][] = [];
    for (let sign = nextSign(); sign; sign = nextSign()) links.push([sign, this.arithmetic(0)]);
    if (links.length === 0) return first;
    return async (scope) => {
      let left = await first(scope);
      for (const [sign, right] of links)
        if (!OPERATORS[sign]!(left, (left = await right(scope)))) return false;
      return true;
    };
  }

  private arithmetic(level: number): Expression {
    const signs = ARITHMETIC[level];
    if (!signs) return this.filtered(this.signed());
    let value = this.arithmetic(level + 1);
    while (signs.includes(this.tokens.peek()))
      value = combine(OPERATORS[this.tokens.next()]!, value, this.arithmetic(level + 1));
    return value;
  }

  private signed(): Expression {
    if (this.tokens.skip("-")) return combine(OPERATORS["*"]!, constant(-1n), this.signed());
    return this.tokens.skip("+") ? this.signed() : this.postfix(this.primary());
  }

  private filtered(value: Expression): Expression {
    const step = this.tokens.skip("|") ? this.filters() : this.tokens.skip("is") && this.test();
    return step ? this.filtered(async (scope) => step(await value(scope), scope)) : value;
  }

  /** One filter or more, after the first `|`. */
  filters(): Filters {
    const first = this.applying("filter", this.tokens.name(), this.arguments());
    if (!this.tokens.skip("|")) return first;
    const rest = this.filters();
    return async (value, scope) => rest(await first(value, scope), scope);
  }

  private test(): Filters {
    const { tokens } = this;
    const isNegated = tokens.skip("not");
    const name = tokens.name();
    const isBare = /^[\p{L}\d_"'[{]/u.test(tokens.peek()) && !AFTER_A_TEST.includes(tokens.peek());
    const bare = isBare && this.postfix(this.primary());
    const args: Arguments = bare ? async (scope) => [[await bare(scope)], new Map()] : this.arguments();
    const test = this.applying("test", name, args);
    return async (value, scope) => isTrue(await test(value, scope)) !== isNegated;
  }

  private applying(kind: "filter" | "test", name: string, given: Arguments): Filters {
    this.note(kind, name);
    return async (value, scope) => {
      const [args, keywords] = await given(scope);
      return call(await scope.run.find(kind, name), [value, ...args], keywords, scope);
    };
  }

  private primary(): Expression {
    const { tokens } = this;
    const word = tokens.peek();
    if (isName(word)) return this.variable();
    if (/^\d/.test(word)) {
      const digits = tokens.next().replaceAll("_", "");
      return constant(/^(\d+|0[xob].*)$/i.test(digits) ? BigInt(digits) : Number(digits));
    }
    if (isQuoted(word)) {
      let text = "";
      while (isQuoted(tokens.peek())) text += unquoted(tokens.next());
      return constant(text);
    }
    if (tokens.skip("[")) return combine(Array.of, ...tokens.listed("]", () => this.conditional()));
    if (tokens.skip("{")) {
      const pairs = tokens.listed("}", () => {
        const key = combine(keyOf, this.conditional());
        tokens.expect(":");
        return combine(tuple, key, this.conditional());
      });
      return combine((...all) => new Map(pairsOf(all)), ...pairs);
    }
    if (tokens.skip("(", ")")) return combine(tuple);
    if (!tokens.skip("(")) tokens.refuse("a value");
    const inner = this.tuple();
    tokens.expect(")");
    return inner;
  }

  private variable(): Expression {
    const name = this.tokens.name();
    if (own(CONSTANTS, name) !== undefined) return constant(CONSTANTS[name]!);
    if (this.tokens.peek() === "(") this.note("function", name);
    return (scope) => scope.get(name);
  }

  /** What follows `{% call`: a function and its arguments, apart. */
  callee(): [Expression, Arguments] {
    return [this.postfix(this.primary(), false), this.arguments()];
  }

  private postfix(value: Expression, takesCalls = true): Expression {
    const { tokens } = this;
    if (takesCalls && tokens.peek() === "(") {
      const given = this.arguments();
      return this.postfix(async (scope) => call(await value(scope), ...(await given(scope)), scope));
    }
    if (tokens.skip("[")) return this.postfix(this.subscript(value), takesCalls);
    if (!tokens.skip(".")) return value;
    const key = /^\d+$/.test(tokens.peek()) ? BigInt(tokens.next()) : tokens.name();
    const read = (owner: Value): Value =>
      typeof key === "string" ? attributeOf(owner, key) : itemOf(owner, key);
    return this.postfix(combine(read, value), takesCalls);
  }

  private subscript(value: Expression): Expression {
    const { tokens } = this;
    const parts: Expression[] = [];
    do parts.push([":", "]"].includes(tokens.peek()) ? constant(null) : this.conditional());
    while (tokens.skip(":"));
    tokens.expect("]");
    return parts.length === 1
      ? combine(itemOf, value, ...parts)
      : combine(sliceOf, value, ...parts, constant(null));
  }

  /** Those in brackets, if any come next. */
  private arguments(): Arguments {
    const { tokens } = this;
    const read = (): [name: string, value: Expression] => {
      const word = tokens.peek();
      const isMarked =
        word === "*" || word === "**" ? tokens.skip(word) : isName(word) && tokens.skip(word, "=");
      return [isMarked ? word : "", this.conditional()];
    };
    const given = tokens.skip("(") ? tokens.listed(")", read) : [];
    return async (scope) => {
      const [args, keywords]: [Value[], Keywords] = [[], new Map<string, Value>()];
      for (const [name, expression] of given) {
        const value = await expression(scope);
        if (name === "") args.push(value);
        else if (name === "*") args.push(...itemsOf(value));
        else if (name === "**") for (const [key, item] of pairsOf(value)) keywords.set(str(key), item);
        else keywords.set(name, value);
      }
      return [args, keywords];
    };
  }
}
