import { drawing, type Parser, type Tags } from "../parser";
import { Callable, fail, isText, itemsOf, Markup, Missing, str, type Value } from "../python/values";
import { Scope, type Layout, type Template } from "../scope";

/** Draws a template and those that it extends, and gives what they set. @param outer Whose names it can see. */
export async function drawTemplate(
  template: Template,
  { run, find }: Pick<Layout, "run" | "find">,
  output: string[],
  outer?: Scope,
): Promise<Map<string, Value>> {
  const layout: Layout = { run, find, blocks: new Map() };
  const scope = new Scope(layout, outer);
  const self = new Map<Value, Value>();
  scope.names.set("self", self);
  const drawWithParents = async ({ blocks, body }: Template): Promise<void> => {
    for (const [name, block] of blocks) {
      layout.blocks.set(name, [...(layout.blocks.get(name) ?? []), block]);
      self.set(name, new Callable(() => drawBlock(scope, name)));
    }
    await body(scope, output);
    const { parent } = layout;
    layout.parent = undefined;
    if (parent) await run.nested(() => drawWithParents(parent));
  };
  await run.nested(() => drawWithParents(template));
  return scope.names;
}

/** @param level How many of the block's versions to pass over. */
async function drawBlock(outer: Scope, name: string, level = 0): Promise<Markup> {
  const block = outer.layout.blocks.get(name)![level] ?? fail(`there is no parent block called ${name}`);
  const scope = outer.inner();
  scope.names.set("super", new Callable(() => drawBlock(outer, name, level + 1)));
  return new Markup(await outer.run.nested(() => scope.capture(block)));
}

/** Reads the name of a template, or a list of names to try. It gives none only after `ignore missing`. */
function reference({ expressions, tokens }: Parser): (scope: Scope) => Promise<Template | undefined> {
  const expression = expressions.conditional();
  const isOptional = tokens.skip("ignore", "missing");
  return async (scope) => {
    const given = await expression(scope);
    if (given instanceof Missing) fail(given.reason);
    const names = (isText(given) ? [given] : itemsOf(given)).map((name) => str(name).replace(/^\.?\//, ""));
    const found = scope.layout.find(names);
    return found ?? (isOptional ? undefined : fail(`there is no template called ${names.join(" or ")}`));
  };
}

/** Whether the other template sees the names that this one has set. It always sees the page's variables. */
function hasContext({ tokens }: Parser, byDefault: boolean): boolean {
  return tokens.skip("with", "context") || (!tokens.skip("without", "context") && byDefault);
}

export const INHERITANCE_TAGS: Tags = {
  extends(parser) {
    const find = reference(parser);
    return async (scope) => {
      if (scope.layout.parent) fail("a template can extend only one other");
      scope.layout.parent = await find(scope);
    };
  },
  block(parser) {
    const { tokens, blocks } = parser;
    const [name, isScoped, isRequired] = [tokens.name(), tokens.skip("scoped"), tokens.skip("required")];
    const body = parser.until("endblock");
    parser.tokens.skip(name);
    if (blocks.has(name)) fail(`there are two blocks called ${name}`);
    blocks.set(name, isRequired ? () => fail(`the block ${name} is required`) : body);
    return drawing(async (scope, output) => {
      output.push((await drawBlock(isScoped ? scope : scope.top, name)).html);
    });
  },
  include(parser) {
    const [find, sharesNames] = [reference(parser), hasContext(parser, true)];
    return drawing(async (scope, output) => {
      const template = await find(scope);
      if (template) await drawTemplate(template, scope.layout, output, sharesNames ? scope : undefined);
    });
  },
  import(parser) {
    const find = reference(parser);
    parser.tokens.expect("as");
    const [name, sharesNames] = [parser.declare(), hasContext(parser, false)];
    return async (scope) => {
      const exported = await drawTemplate(
        (await find(scope))!,
        scope.layout,
        [],
        sharesNames ? scope : undefined,
      );
      scope.names.set(name, exported);
    };
  },
  from(parser) {
    const { tokens } = parser;
    const find = reference(parser);
    tokens.expect("import");
    const wanted: [name: string, alias: string][] = [];
    while (tokens.peek(1) !== "context") {
      const name = tokens.name();
      wanted.push([name, parser.declare(tokens.skip("as") ? tokens.name() : name)]);
      if (!tokens.skip(",")) break;
    }
    const sharesNames = hasContext(parser, false);
    return async (scope) => {
      const exported = await drawTemplate(
        (await find(scope))!,
        scope.layout,
        [],
        sharesNames ? scope : undefined,
      );
      for (const [name, alias] of wanted)
        scope.names.set(
          alias,
          exported.has(name) ? exported.get(name)! : new Missing(`the template has no ${name}`),
        );
    };
  },
};
