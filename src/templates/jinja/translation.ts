import { messageOf } from "../../common/errors";
import { Expressions, type Scope } from "./expressions";
import { NOTHING, type Value } from "./python/values";
import { isName, TemplateError, Tokens, unquoted } from "./tokens";

export interface Place {
  template: string;
  line: number;
}

/** A function, filter or test that a template names, whether or not a page reaches it. */
export interface Mention extends Place {
  kind: "function" | "filter" | "test";
  name: string;
}

/** The shape of a target such as `a, (b, c)`, in which a name is 0. */
type Target = { source: string; shape: string };

const OPENING = /\{#.*?#\}|\{%[-+]?\s*raw\s*[-+]?%\}.*?\{%[-+]?\s*endraw\s*[-+]?%\}|(\{[{%][-+]?)/gs;
const CAPTURED = "_captured";
const ITEM = "_each";
const linesIn = (text: string): number => text.split("\n").length - 1;

/** The macros that any of the templates defines or imports. A file of them has a dot after its name. */
function macroNames(sources: Iterable<string>): Set<string> {
  const all = [...sources].join("\n");
  const named = (pattern: RegExp): string[] => [...all.matchAll(pattern)].map(([, name]) => name!);
  return new Set([
    ...named(/\{%[-+]?\s*macro\s+(\w+)/g),
    ...named(/\{%[-+]?\s*import\s[^%]*?\sas\s+(\w+)/g).map((name) => `${name}.`),
    ...named(/\{%[-+]?\s*from\s[^%]*?\simport\s([^%]*)/g).flatMap((list) => list.match(/\w+/g) ?? []),
  ]);
}

/**
 * Prepares a set of templates for MiniJinja, which keeps their structure: inheritance, blocks, includes, macros,
 * loops, scopes and white space. Its JavaScript binding cannot carry Python's values (it sorts a dict's keys,
 * has no rows, and drops `2.0`'s fraction and markup's safety), so it is given a handle for each, and each
 * expression is rewritten as calls that work on handles. Lines stay where they were.
 */
export class Translation {
  /** A handle is a place in this list, and 0 is not used since the engine takes it for false. */
  readonly constants: Value[] = [null];
  readonly places: Place[] = [];
  readonly mentions: Mention[] = [];
  /** Every name that some template assigns. */
  readonly assigned = new Set<string>();
  private readonly handles = new Map<Value, number>();
  private readonly macros: Set<string>;

  constructor(sources: Iterable<string>) {
    this.macros = macroNames(sources);
  }

  translate(template: string, source: string): string {
    const endings: Record<string, string[]> = { set: [], filter: [], markdown: [], autoescape: [] };
    let [output, copied, line] = ["", 0, 1];
    const opening = new RegExp(OPENING);
    for (let found = opening.exec(source); found; found = opening.exec(source)) {
      const [, mark] = found;
      if (!mark) continue;
      const before = source.slice(copied, found.index);
      line += linesIn(before);
      try {
        const isOutput = mark.startsWith("{{");
        const tokens = Tokens.read(source, opening.lastIndex, isOutput ? "}}" : "%}");
        const tag = new Tag(
          tokens,
          this.scopeAt({ template, line }),
          endings,
          this.assigned,
          this.places.push({ template, line }) - 1,
        );
        const body = isOutput ? tag.output() : tag.statement();
        tokens.expect("");
        const breaks = linesIn(source.slice(found.index, tokens.end));
        output += `${before}${mark} ${body} ${"\n".repeat(breaks)}${tokens.closing}`;
        line += breaks;
        copied = opening.lastIndex = tokens.end;
      } catch (error) {
        throw new TemplateError(template, line, messageOf(error));
      }
    }
    return output + source.slice(copied);
  }

  private scopeAt(place: Place): Scope {
    return {
      macros: this.macros,
      note: (kind, name) => void this.mentions.push({ ...place, kind, name }),
      constant: (value) => {
        if (!this.handles.has(value)) this.handles.set(value, this.constants.push(value) - 1);
        return String(this.handles.get(value));
      },
    };
  }
}

/** One tag, being rewritten. */
class Tag {
  private readonly expressions: Expressions;

  /** @param endings For each kind of block that is rewritten, what the open ones' end tags become. */
  constructor(
    private readonly tokens: Tokens,
    private readonly scope: Scope,
    private readonly endings: Record<string, string[]>,
    private readonly assigned: Set<string>,
    private readonly place: number,
  ) {
    this.expressions = new Expressions(tokens, scope);
  }

  /** So that a failure in the expression knows its line. */
  private located(expression = this.expressions.tuple()): string {
    return `(_at(${this.place}) or ${expression})`;
  }

  output(expression?: string): string {
    const isEscaped = this.endings.autoescape!.at(-1) !== "off";
    return `_show(${this.located(expression)}, ${isEscaped})|safe`;
  }

  statement(): string {
    const { tokens, expressions, endings } = this;
    const keyword = tokens.name();
    switch (keyword) {
      case "if":
      case "elif":
        return `${keyword} _holds(${this.located()})`;
      case "for":
        return this.loop();
      case "set":
        return this.assignment();
      case "with":
        return `with ${expressions.listed("", () => this.binding(expressions.conditional.bind(expressions))).join(", ")}`;
      case "do":
        return `do _holds(${this.located()})`;
      case "extends":
      case "include":
      case "import":
      case "from":
        return this.reference(keyword);
      case "block":
        return `block ${tokens.rest().split(" ")[0]}`;
      case "macro":
        return `macro ${tokens.name()}${this.parameters()}`;
      case "call":
        return `call${tokens.peek() === "(" ? this.parameters() : ""} ${expressions.macroCall()}`;
      case "filter":
        return this.capture(keyword, expressions.filters(CAPTURED));
      case "markdown":
        return this.capture(keyword, this.markdown());
      case "autoescape":
        endings.autoescape!.push(/^false$/i.test(tokens.next()) ? "off" : "on");
        return "if true";
      case "endautoescape":
        endings.autoescape!.pop();
        return "endif";
      case "endset":
      case "endfilter":
      case "endmarkdown":
        return endings[keyword.slice("end".length)]!.pop() ?? keyword;
      default:
        return `${keyword} ${tokens.rest()}`;
    }
  }

  private target(): Target {
    const { tokens } = this;
    const parts: Target[] = [];
    do {
      if (tokens.skip("(")) {
        parts.push(this.target());
        tokens.expect(")");
      } else parts.push({ source: this.declared(), shape: "0" });
    } while (tokens.skip(","));
    const listed = (key: keyof Target): string => parts.map((part) => part[key]).join(", ");
    return parts.length === 1
      ? parts[0]!
      : { source: `(${listed("source")})`, shape: `[${listed("shape")}]` };
  }

  private declared(): string {
    const name = this.tokens.name();
    this.assigned.add(name);
    return name;
  }

  private binding(read: () => string, { source, shape } = this.target()): string {
    this.tokens.expect("=");
    const value = this.located(read());
    return `${source} = ${shape === "0" ? value : `_unpacked(${value}, ${shape})`}`;
  }

  private loop(): string {
    const { tokens, expressions } = this;
    const { source, shape } = this.target();
    tokens.expect("in");
    const list = this.located(expressions.tuple(false));
    const condition = tokens.skip("if") ? ` if _holds(${this.located(expressions.conditional())})` : "";
    const ending = condition + (tokens.skip("recursive") ? " recursive" : "");
    if (shape === "0" || condition) return `for ${source} in _items(${list}, ${shape})${ending}`;
    // Unpacked inside the loop, so that `loop.previtem` is still a whole row.
    return `for ${ITEM} in _items(${list})${ending} %}{% set ${source} = _unpacked(${ITEM}, ${shape})`;
  }

  private assignment(): string {
    const { tokens, expressions, scope } = this;
    if (tokens.peek(1) === ".") {
      const [owner, , field] = [tokens.name(), tokens.next(), tokens.name()];
      tokens.expect("=");
      return `do _assign(${this.located()}, _variable(${scope.constant(owner)}, ${owner}), ${scope.constant(field)})`;
    }
    const target = this.target();
    if (tokens.peek() === "=") return `set ${this.binding(() => expressions.tuple(), target)}`;
    const filtered = tokens.skip("|") && this.located(expressions.filters(target.source));
    this.endings.set!.push(filtered ? `endset %}{% set ${target.source} = ${filtered}` : "endset");
    return `set ${target.source}`;
  }

  /** A block whose text is worked on before it is shown. */
  private capture(keyword: string, result: string): string {
    this.endings[keyword]!.push(`endset %}{{ ${this.output(result)} }}{% do _at(${this.place})`);
    return `set ${CAPTURED}`;
  }

  /** datasette-render-markdown's tag, whose attributes are lists with spaces between. */
  private markdown(): string {
    const { tokens, scope } = this;
    const keywords: string[] = [];
    while (isName(tokens.peek()) && tokens.peek(1) === "=")
      keywords.push(scope.constant(tokens.next()), (tokens.next(), scope.constant(unquoted(tokens.next()))));
    scope.note("function", "render_markdown");
    return `_call(_variable(${scope.constant("render_markdown")}, none), _dict(${keywords.join(", ")}), none, none, ${CAPTURED})`;
  }

  private reference(keyword: string): string {
    const name = this.located(this.expressions.conditional());
    const isOptional = this.tokens.skip("ignore", "missing");
    // The context is always passed.
    return `${keyword} _template(${name}, ${isOptional}) ${this.tokens.rest().replace(/\bwith(out)? context$/, "")}`;
  }

  private parameters(): string {
    const { tokens, expressions } = this;
    tokens.expect("(");
    const parameter = (): string =>
      `${this.declared()}=${tokens.skip("=") ? expressions.conditional() : this.scope.constant(NOTHING)}`;
    return `(${expressions.listed(")", parameter).join(", ")})`;
  }
}
