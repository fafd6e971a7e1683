import { call } from "../expressions";
import { drawing, type Parser, type Tags } from "../parser";
import { fail, isText, isTrue, kindOf, Markup, str, type Keywords, type Value } from "../python/values";
import type { Expression, Scope, Statement } from "../scope";
import { unquoted } from "../tokens";

function condition(parser: Parser): Statement {
  const { place } = parser;
  const test = parser.expressions.tuple();
  const body = parser.body("elif", "else", "endif");
  const ending = parser.tokens.next();
  const otherwise =
    ending === "elif" ? condition(parser) : ending === "else" ? parser.until("endif") : undefined;
  return async (scope, output) => {
    scope.run.place = place;
    return (isTrue(await test(scope)) ? body : otherwise)?.(scope, output);
  };
}

/** What `set` gives a value to: names, or an attribute of a namespace. */
function destination(parser: Parser): (scope: Scope, value: Value) => unknown {
  const { tokens } = parser;
  if (tokens.peek(1) !== ".") return parser.target();
  const [name, , attribute] = [tokens.name(), tokens.next(), tokens.name()];
  return async (scope, value) => {
    const owner = await scope.get(name);
    return owner instanceof Map ? owner.set(attribute, value) : fail(`${kindOf(owner)} is not a namespace`);
  };
}

/** The body of a `set` that has no `=`. */
function setBody(parser: Parser): Expression {
  const filters = parser.tokens.skip("|") && parser.expressions.filters();
  const body = parser.captured("endset");
  if (!filters) return body;
  return async (scope) => {
    const value = await filters(await body(scope), scope);
    return isText(value) ? new Markup(str(value)) : value;
  };
}

/** The tags that choose, name and change values. */
export const VALUE_TAGS: Tags = {
  if: condition,
  set(parser) {
    const assign = destination(parser);
    const value = parser.tokens.skip("=") ? parser.expressions.tuple() : setBody(parser);
    return async (scope) => void (await assign(scope, await value(scope)));
  },
  with(parser) {
    const bindings = parser.tokens.listed("", () => {
      const assign = parser.target();
      parser.tokens.expect("=");
      return [assign, parser.expressions.conditional()] as const;
    });
    const body = parser.until("endwith");
    return async (scope, output) => {
      const inner = scope.inner();
      for (const [assign, value] of bindings) assign(inner, await value(scope));
      return body(inner, output);
    };
  },
  do(parser) {
    const value = parser.expressions.tuple();
    return async (scope) => void (await value(scope));
  },
  filter(parser) {
    const [filters, body] = [parser.expressions.filters(), parser.captured("endfilter")];
    // As in Jinja, what the filters give is not escaped again.
    return drawing(async (scope, output) => void output.push(str(await filters(await body(scope), scope))));
  },
  autoescape(parser) {
    const { isEscaping } = parser;
    parser.isEscaping = !/^false$/i.test(parser.tokens.next());
    const body = parser.until("endautoescape");
    parser.isEscaping = isEscaping;
    return (scope, output) => body(scope.inner(), output);
  },
  /** datasette-render-markdown's tag, whose attributes are lists with spaces between. */
  markdown(parser) {
    const { tokens } = parser;
    const keywords: Keywords = new Map();
    for (let name = tokens.peek(); tokens.skip(name, "="); name = tokens.peek())
      keywords.set(name, unquoted(tokens.next()));
    parser.note("function", "render_markdown");
    const body = parser.captured("endmarkdown");
    return drawing(async (scope, output) => {
      output.push(str(await call(await scope.get("render_markdown"), [await body(scope)], keywords, scope)));
    });
  },
};
