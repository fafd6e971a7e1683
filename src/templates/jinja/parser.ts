import { messageOf } from "../../common/errors";
import { own } from "../../core/config/lookup";
import { Expressions, type NameKind } from "./expressions";
import { escape, fail, itemsOf, Markup, str, type Value } from "./python/values";
import type { Place } from "./run";
import type { Scope, Statement, Template } from "./scope";
import { Source } from "./source";
import { TemplateError, type Tokens } from "./tokens";

/** A function, filter or test that a template names, whether or not a page reaches it. */
export interface Mention extends Place {
  kind: NameKind;
  name: string;
}

/** What a set of templates names, and what it assigns. */
export interface Names {
  mentions: Mention[];
  assigned: Set<string>;
}

/** For each keyword, what reads the rest of its tag, and its body if it has one. */
export type Tags = Record<string, (parser: Parser) => Statement>;
/** Gives a value to a name, or its items to several. */
export type Target = (scope: Scope, value: Value) => void;

/** Outside its blocks, a template that extends another draws nothing. */
export const drawing =
  (statement: Statement): Statement =>
  (scope, output) =>
    scope.layout.parent && scope === scope.top ? undefined : statement(scope, output);

/** Compiles one template. */
export class Parser {
  /** These two read the tag that is open. */
  tokens!: Tokens;
  expressions!: Expressions;
  readonly blocks: Template["blocks"] = new Map();
  isEscaping = true;
  private readonly source: Source;

  constructor(
    private readonly template: string,
    text: string,
    private readonly tags: Tags,
    private readonly names: Names,
  ) {
    this.source = new Source(text);
  }

  get place(): Place {
    return { template: this.template, line: this.source.line };
  }

  compile(): Template {
    try {
      return { body: this.body(), blocks: this.blocks };
    } catch (error) {
      throw error instanceof TemplateError
        ? error
        : new TemplateError(this.template, this.source.line, messageOf(error));
    }
  }

  /** Reads up to a tag that starts with one of these words, and leaves that open. With none, it reads to the end. */
  body(...endings: string[]): Statement {
    const opened = this.place;
    const parts: [Place, Statement][] = [];
    if (endings.length > 0) this.tokens.expect("");
    for (;;) {
      const piece = this.source.next();
      if (!piece && endings.length > 0)
        throw new TemplateError(opened.template, opened.line, `this tag has no {% ${endings.at(-1)} %}`);
      if (!piece) break;
      const { place } = this;
      if (piece.kind === "text") {
        if (piece.text) parts.push([place, drawing((_, output) => void output.push(piece.text))]);
        continue;
      }
      this.tokens = piece.tokens;
      this.expressions = new Expressions(piece.tokens, (kind, name) => this.note(kind, name));
      if (piece.kind === "statement" && endings.includes(this.tokens.peek())) break;
      parts.push([place, piece.kind === "output" ? this.output() : this.statement()]);
      this.tokens.expect("");
    }
    return async (scope, output) => {
      for (const [place, statement] of parts) {
        scope.run.place = place;
        const running = statement(scope, output);
        const jump = running && (await running);
        if (jump) return jump;
      }
      return undefined;
    };
  }

  /** The body of a tag that has one ending. */
  until(ending: string): Statement {
    const body = this.body(ending);
    this.tokens.next();
    return body;
  }

  /** Reads a body, and gives what draws it as a value. */
  captured(ending: string): (scope: Scope) => Promise<Value> {
    const { isEscaping } = this;
    const body = this.until(ending);
    return async (scope) => {
      const text = await scope.run.nested(() => scope.inner().capture(body));
      return isEscaping ? new Markup(text) : text;
    };
  }

  note(kind: NameKind, name: string): void {
    this.names.mentions.push({ ...this.place, kind, name });
  }

  declare(name = this.tokens.name()): string {
    this.names.assigned.add(name);
    return name;
  }

  /** Reads `a`, or `a, (b, c)`. */
  target(): Target {
    const { tokens } = this;
    const one = (): Target => {
      if (!tokens.skip("(")) {
        const name = this.declare();
        return (scope, value) => void scope.names.set(name, value);
      }
      const inner = this.target();
      tokens.expect(")");
      return inner;
    };
    const parts = [one()];
    if (tokens.peek() !== ",") return parts[0]!;
    while (tokens.skip(",") && !["in", "=", ")"].includes(tokens.peek())) parts.push(one());
    return (scope, value) => {
      const items = itemsOf(value);
      if (items.length !== parts.length)
        fail(`${items.length} values cannot be given to ${parts.length} names`);
      parts.forEach((assign, i) => assign(scope, items[i]!));
    };
  }

  private output(): Statement {
    const [value, show] = [this.expressions.tuple(), this.isEscaping ? escape : str];
    return drawing(async (scope, output) => void output.push(show(scope.run.used(await value(scope)))));
  }

  private statement(): Statement {
    const keyword = this.tokens.name();
    const read = own(this.tags, keyword);
    if (read) return read(this);
    const isEnding = /^(end|else$|elif$)/.test(keyword);
    return fail(isEnding ? `{% ${keyword} %} does not belong here` : `there is no tag called ${keyword}`);
  }
}
