import { readFileSync } from "node:fs";
import { browsersWithout, GLOBALS } from "./support.js";

const BUILT_INS = readFileSync(new URL("../../common/older-browsers.ts", import.meta.url), "utf8");
const SUPPLIED = [
  ...[...BUILT_INS.matchAll(/^([\w.]+) \?\?=/gm)].map(([, name]) => name.replace(".prototype", "")),
  // By the polyfill that src/ui/main.ts loads.
  ...["popover", "showPopover", "hidePopover", "togglePopover"].map((name) => `HTMLElement.${name}`),
];
const MDN_NAMES = {
  ReadonlyArray: "Array",
  ReadonlySet: "Set",
  ReadonlyMap: "Map",
  IteratorObject: "Iterator",
};

/** The names under which MDN may list a type's members. A mixin's are listed under each type that has it. */
function ownersOf(type) {
  if (type.isUnionOrIntersection()) return type.types.flatMap(ownersOf);
  const name = type.getSymbol()?.name.replace(/^(Big)?(Uint|Int|Float)\d+\w*Array$/, "TypedArray") ?? "";
  const bases = (type.target ?? type).getBaseTypes() ?? [];
  return [MDN_NAMES[name] ?? name, type.getSymbol()?.name, ...bases.flatMap(ownersOf)];
}

/** Whether the code copes with its absence: `a.b?.()`, `typeof a.b`, `a.b ?? c`, `a.b ? c : d`, `if (a.b)`. */
function isChecked(node) {
  const { parent } = node;
  return (
    (parent.optional && (parent.callee === node || parent.object === node)) ||
    (parent.type === "UnaryExpression" && ["typeof", "!"].includes(parent.operator)) ||
    (parent.type === "LogicalExpression" && parent.left === node) ||
    parent.test === node
  );
}

const rule = {
  meta: { type: "problem", schema: [] },
  create(context) {
    const services = context.sourceCode.parserServices;
    const checker = services.program.getTypeChecker();
    const isBuiltIn = (node) =>
      services
        .getSymbolAtLocation(node)
        ?.declarations?.some((one) => services.program.isSourceFileDefaultLibrary(one.getSourceFile()));
    const ownersAt = (node) =>
      ownersOf(checker.getApparentType(services.getTypeAtLocation(node).getNonNullableType()));
    const check = (node, candidates) => {
      const [name, feature] = candidates.find(([, found]) => found) ?? [];
      const lacking = browsersWithout(feature);
      if (lacking.length === 0 || SUPPLIED.includes(name) || isChecked(node)) return;
      const message = `${name} is missing from ${lacking.join(" and ")}. Do without it, check for it, or supply it in src/common/older-browsers.ts.`;
      context.report({ node, message });
    };
    const member = (owner, key, name = key) => [
      `${owner}.${name}`,
      Object.hasOwn(GLOBALS[owner] ?? {}, key) && GLOBALS[owner][key],
    ];

    return {
      "MemberExpression[computed=false]"(node) {
        if (!isBuiltIn(node.property)) return;
        const { name } = node.property;
        const global = node.object.type === "Identifier" && isBuiltIn(node.object) && node.object.name;
        check(node, [
          ...(global ? [member(global, `${name}_static`, name), member(global, name)] : []),
          ...ownersAt(node.object).map((owner) => member(owner, name)),
        ]);
      },
      "NewExpression > Identifier.callee, CallExpression > Identifier.callee, MemberExpression > Identifier.object, BinaryExpression[operator=instanceof] > Identifier.right"(
        node,
      ) {
        if (isBuiltIn(node)) check(node, [[node.name, GLOBALS[node.name]], member("Window", node.name)]);
      },
      "ForOfStatement[await=true]"({ right }) {
        check(
          right,
          ownersAt(right).map((owner) => member(owner, "@@asyncIterator")),
        );
      },
    };
  },
};

/** Rejects, in code that runs in a browser, any API that MDN lists as missing from a supported one. */
export const olderBrowsers = {
  files: ["src/**/*.ts"],
  ignores: ["**/*.test.ts", "src/{cli,testing,tools}/**"],
  plugins: { loupe: { rules: { "older-browsers": rule } } },
  rules: { "loupe/older-browsers": "error" },
};
