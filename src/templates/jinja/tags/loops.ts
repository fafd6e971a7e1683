import type { Parser, Tags } from "../parser";
import { equals } from "../python/operators";
import { Callable, fail, isTrue, itemsOf, Markup, Missing, named, type Value } from "../python/values";
import type { Scope, Statement } from "../scope";

/** Jinja's `loop`. */
class Loop extends Callable {
  index = 0;
  private lastSeen: Value[] | undefined;

  constructor(
    private readonly items: Value[],
    private readonly depth: number,
    recurse: (items: Value) => Promise<Value>,
  ) {
    super(([given = null]) => recurse(given));
  }

  override attribute(name: string): Value | undefined {
    const { index, items, depth } = this;
    const { length } = items;
    const counts: Record<string, number> = {
      index: index + 1,
      index0: index,
      revindex: length - index,
      revindex0: length - index - 1,
      depth: depth + 1,
      depth0: depth,
      length,
    };
    switch (name) {
      case "first":
        return index === 0;
      case "last":
        return index === length - 1;
      case "previtem":
        return index > 0 ? items[index - 1] : new Missing("there is no previous item");
      case "nextitem":
        return index < length - 1 ? items[index + 1] : new Missing("there is no next item");
      case "cycle":
        return named("", (...choices) => choices[index % choices.length] ?? null);
      case "changed":
        return named("", (...values) => {
          const isSame = this.lastSeen !== undefined && equals(this.lastSeen, values);
          this.lastSeen = values;
          return !isSame;
        });
      default:
        return Object.hasOwn(counts, name) ? BigInt(counts[name]!) : undefined;
    }
  }
}

function loop(parser: Parser): Statement {
  const { tokens, expressions } = parser;
  const assign = parser.target();
  tokens.expect("in");
  const list = expressions.tuple(false);
  const condition = tokens.skip("if") && expressions.conditional();
  const isRecursive = tokens.skip("recursive");
  const body = parser.body("else", "endfor");
  const otherwise = parser.tokens.next() === "else" ? parser.until("endfor") : undefined;

  async function draw(scope: Scope, output: string[], given: Value, depth: number): Promise<void> {
    const { run } = scope;
    // Each turn has a scope of its own, so that what it sets is gone by the next.
    const scopeFor = (item: Value): Scope => {
      run.checkTime();
      const inner = scope.inner();
      assign(inner, item);
      return inner;
    };
    const items: Value[] = [];
    for (const item of itemsOf(run.used(given)))
      if (!condition || isTrue(await condition(scopeFor(item)))) items.push(item);
    const state = new Loop(items, depth, async (children) => {
      if (!isRecursive) fail("a loop must be marked recursive for it to be called");
      const drawn = await run.nested(() =>
        scope.capture((_, inner) => draw(scope, inner, children, depth + 1)),
      );
      return new Markup(drawn);
    });
    for (; state.index < items.length; state.index++) {
      const inner = scopeFor(items[state.index]!);
      inner.names.set("loop", state);
      if ((await body(inner, output)) === "break") break;
    }
    if (items.length === 0) await otherwise?.(scope.inner(), output);
  }
  return async (scope, output) => draw(scope, output, await list(scope), 0);
}

export const LOOP_TAGS: Tags = {
  for: loop,
  break: () => () => Promise.resolve("break"),
  continue: () => () => Promise.resolve("continue"),
};
