import { own } from "../../core/config/lookup";
import { NOTHING, type Value } from "./python/values";
import { isName, isQuoted, unquoted, type Tokens } from "./tokens";

/** What translating an expression needs from its set of templates. */
export interface Scope {
  /** The handle of a constant. */
  constant(value: Value): string;
  /** Macros, and the names that `import` gives to files of them. The engine calls those itself. */
  macros: ReadonlySet<string>;
  note(kind: "function" | "filter" | "test", name: string): void;
}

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
const LOOP_COUNTERS = /^((rev)?index0?|length|depth0?)$/;
const AFTER_A_TEST = ["else", "or", "and", "if", "is"];

interface Arguments {
  positional: string[];
  keywords: [name: string, value: string][];
  /** `*list` and `**dict`, each as the value to spread. */
  spread: Partial<Record<"*" | "**", string>>;
}

/** Rewrites Jinja's expressions as calls of the operations in `pass.ts`. Each method gives the engine's source. */
export class Expressions {
  constructor(
    private readonly tokens: Tokens,
    private readonly scope: Scope,
  ) {}

  /** An expression, or several with commas between. */
  tuple(mayBeConditional = true): string {
    const one = (): string => (mayBeConditional ? this.conditional() : this.or());
    const items = [one()];
    if (this.tokens.peek() !== ",") return items[0]!;
    while (this.tokens.skip(",") && !["", ")"].includes(this.tokens.peek())) items.push(one());
    return `_tuple(${items.join(", ")})`;
  }

  conditional(): string {
    let value = this.or();
    while (this.tokens.skip("if"))
      value = `(${value} if _holds(${this.or()}) else ${this.tokens.skip("else") ? this.conditional() : this.scope.constant(NOTHING)})`;
    return value;
  }

  private or(): string {
    let value = this.and();
    while (this.tokens.skip("or")) value = `(_keptIf(true, ${value}) or ${this.and()})`;
    return value;
  }

  private and(): string {
    let value = this.not();
    while (this.tokens.skip("and")) value = `(_keptIf(false, ${value}) or ${this.not()})`;
    return value;
  }

  private not(): string {
    return this.tokens.skip("not") ? `_not(${this.not()})` : this.comparison();
  }

  private comparison(): string {
    const { tokens } = this;
    const links: string[] = [];
    let left = this.arithmetic(0);
    for (;;) {
      const sign = tokens.skip("not", "in") ? "not in" : COMPARISONS.includes(tokens.peek()) && tokens.next();
      if (!sign)
        return links.length === 0 ? left : links.reduce((all, next) => `(_keptIf(false, ${all}) or ${next})`);
      links.push(this.operate(sign, left, (left = this.arithmetic(0))));
    }
  }

  private operate(sign: string, left: string, right: string): string {
    return `_operate(${this.scope.constant(sign)}, ${left}, ${right})`;
  }

  private arithmetic(level: number): string {
    const signs = ARITHMETIC[level];
    if (!signs) return this.filtered(this.signed());
    let value = this.arithmetic(level + 1);
    while (signs.includes(this.tokens.peek()))
      value = this.operate(this.tokens.next(), value, this.arithmetic(level + 1));
    return value;
  }

  private signed(): string {
    if (this.tokens.skip("-")) return this.operate("*", this.scope.constant(-1n), this.signed());
    return this.tokens.skip("+") ? this.signed() : this.postfix(this.primary());
  }

  private filtered(start: string): string {
    let value = start;
    for (;;) {
      if (this.tokens.skip("|")) value = this.filter(value);
      else if (this.tokens.skip("is")) value = this.test(value);
      else return value;
    }
  }

  /** One filter or more, after the first `|`. */
  filters(value: string): string {
    return this.filtered(this.filter(value));
  }

  private filter(value: string): string {
    const name = this.tokens.name();
    this.scope.note("filter", name);
    return this.call(`_filter(${this.scope.constant(name)})`, this.arguments(value));
  }

  private test(value: string): string {
    const { tokens, scope } = this;
    const isNegated = tokens.skip("not");
    const name = tokens.name();
    scope.note("test", name);
    const isBare = /^[\p{L}\d_"'[{]/u.test(tokens.peek()) && !AFTER_A_TEST.includes(tokens.peek());
    const args = isBare ? [value, this.postfix(this.primary())] : this.arguments(value).positional;
    const tested = `_test(${scope.constant(name)}, ${args.join(", ")})`;
    return isNegated ? `_not(${tested})` : tested;
  }

  private primary(): string {
    const { tokens, scope } = this;
    const word = tokens.peek();
    if (isName(word)) return this.named();
    if (/^\d/.test(word)) {
      const digits = tokens.next().replaceAll("_", "");
      return scope.constant(/^\d+$/.test(digits) ? BigInt(digits) : Number(digits));
    }
    if (isQuoted(word)) {
      let text = "";
      while (isQuoted(tokens.peek())) text += unquoted(tokens.next());
      return scope.constant(text);
    }
    if (tokens.skip("[")) return `_list(${this.listed("]", () => this.conditional()).join(", ")})`;
    if (tokens.skip("{")) {
      const pair = (): string => [this.conditional(), (tokens.expect(":"), this.conditional())].join(", ");
      return `_dict(${this.listed("}", pair).join(", ")})`;
    }
    if (tokens.skip("(", ")")) return "_tuple()";
    if (!tokens.skip("(")) tokens.refuse("a value");
    const inner = this.tuple();
    tokens.expect(")");
    return inner;
  }

  private named(): string {
    const { tokens, scope } = this;
    const [name, after] = [tokens.peek(), tokens.peek(1)];
    const constant = own(CONSTANTS, name);
    if (constant !== undefined) return (tokens.next(), scope.constant(constant));
    if (tokens.skip("loop", "(")) return `loop(_items(${this.listed(")", () => this.conditional())[0]}))`;
    if (name === "loop" && after === "." && tokens.peek(3) !== "(") {
      tokens.skip("loop", ".");
      const field = tokens.name();
      return LOOP_COUNTERS.test(field) ? `_integer(loop.${field})` : `loop.${field}`;
    }
    const isEngines = ["super", "caller", "self", "loop"].includes(name) || scope.macros.has(name);
    if (isEngines && after === "(") return this.macroCall();
    if (
      after === "." &&
      tokens.peek(3) === "(" &&
      (["self", "loop"].includes(name) || scope.macros.has(`${name}.`))
    )
      return this.macroCall();
    if (after === "." && scope.macros.has(`${name}.`))
      return (tokens.skip(name, "."), `${name}.${tokens.name()}`);
    if (after === "(") scope.note("function", name);
    tokens.next();
    return `_variable(${scope.constant(name)}, ${name})`;
  }

  macroCall(): string {
    const { tokens } = this;
    const callee = tokens.name() + (tokens.skip(".") ? `.${tokens.name()}` : "");
    const { positional, keywords, spread } = this.arguments();
    if (spread["**"]) throw new Error("a macro cannot be given **keywords");
    const all = [
      ...positional,
      ...(spread["*"] ? [`*_items(${spread["*"]})`] : []),
      ...keywords.map((pair) => pair.join("=")),
    ];
    return `${callee}(${all.join(", ")})`;
  }

  private postfix(start: string): string {
    const { tokens, scope } = this;
    let value = start;
    for (;;) {
      if (tokens.peek() === "(") value = this.call(value, this.arguments());
      else if (tokens.skip("[")) value = this.subscript(value);
      else if (!tokens.skip(".")) return value;
      else if (/^\d+$/.test(tokens.peek()))
        value = `_item(${value}, ${scope.constant(BigInt(tokens.next()))})`;
      else value = `_attribute(${value}, ${scope.constant(tokens.name())})`;
    }
  }

  private subscript(value: string): string {
    const { tokens } = this;
    const none = this.scope.constant(null);
    const parts: string[] = [];
    do parts.push([":", "]"].includes(tokens.peek()) ? none : this.conditional());
    while (tokens.skip(":"));
    tokens.expect("]");
    return parts.length === 1
      ? `_item(${value}, ${parts[0]})`
      : `_slice(${value}, ${[...parts, none].slice(0, 3).join(", ")})`;
  }

  /** Those in brackets, if any come next, after the ones given. */
  private arguments(...positional: string[]): Arguments {
    const { tokens } = this;
    const found: Arguments = { positional, keywords: [], spread: {} };
    if (!tokens.skip("(")) return found;
    this.listed(")", () => {
      const word = tokens.peek();
      if (word === "*" || word === "**") found.spread[word] = (tokens.next(), this.conditional());
      else if (isName(word) && tokens.skip(word, "=")) found.keywords.push([word, this.conditional()]);
      else found.positional.push(this.conditional());
    });
    return found;
  }

  private call(callee: string, { positional, keywords, spread }: Arguments): string {
    const pairs = keywords.flatMap(([name, value]) => [this.scope.constant(name), value]);
    const more = [spread["*"] ?? "none", spread["**"] ?? "none"];
    return `_call(${[callee, pairs.length > 0 ? `_dict(${pairs.join(", ")})` : "none", ...more, ...positional].join(", ")})`;
  }

  listed<Item>(closing: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (this.tokens.peek() !== closing) {
      items.push(read());
      if (!this.tokens.skip(",")) break;
    }
    this.tokens.expect(closing);
    return items;
  }
}
