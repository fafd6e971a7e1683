import { call } from "../expressions";
import { drawing, type Parser, type Tags } from "../parser";
import { Callable, Missing, str, tuple } from "../python/values";
import type { Expression, Scope } from "../scope";

type Parameter = [name: string, otherwise: Expression | undefined];

function parameters(parser: Parser): Parameter[] {
  const { tokens, expressions } = parser;
  tokens.expect("(");
  return tokens.listed(")", () => [
    parser.declare(),
    tokens.skip("=") ? expressions.conditional() : undefined,
  ]);
}

/** @param defining The macro sees the names that are set there, and not those where it is called. */
function macro(defining: Scope, listed: Parameter[], body: Expression): Callable {
  return new Callable(async (args, keywords) => {
    const scope = defining.inner();
    const left = new Map(keywords);
    for (const [i, [name, otherwise]] of listed.entries()) {
      const given = i < args.length ? args[i] : left.get(name);
      left.delete(name);
      if (given !== undefined) scope.names.set(name, given);
      else scope.names.set(name, otherwise ? await otherwise(scope) : new Missing(`${name} was not given`));
    }
    if (left.has("caller")) scope.names.set("caller", left.get("caller")!);
    left.delete("caller");
    scope.names.set("varargs", tuple(...args.slice(listed.length))).set("kwargs", left);
    return body(scope);
  });
}

export const MACRO_TAGS: Tags = {
  macro(parser) {
    const [name, listed, body] = [parser.declare(), parameters(parser), parser.captured("endmacro")];
    return (scope) => void scope.names.set(name, macro(scope, listed, body));
  },
  call(parser) {
    const listed = parser.tokens.peek() === "(" ? parameters(parser) : [];
    const [callee, given] = parser.expressions.callee();
    const body = parser.captured("endcall");
    return drawing(async (scope, output) => {
      const [args, keywords] = await given(scope);
      keywords.set("caller", macro(scope, listed, body));
      output.push(str(await call(await callee(scope), args, keywords, scope)));
    });
  },
};
