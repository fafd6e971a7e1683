import { LISTED_AGGREGATES } from "../../common/aggregates";
import { foldName } from "../../common/fold-name";
import { Href, type Pair } from "../addresses/href";
import { bracketed, namesInFormula } from "./formula/tokens";

// Adding, changing and removing an address's fields, along with all in it that names them.

const NAMES_A_FIELD =
  /^_(add|col|nocol|label|time|number|group|pivot|facet(_(?!size$)\w+)?|(chart|map)_\w+)$/;
const MAY_NAME_A_FIGURE = /^_(agg|having|(sort|then)(_desc)?|chart_\w+)$/;
const AGGREGATE = new RegExp(`^(?:\\w+:)*?(?:${LISTED_AGGREGATES.join("|")}|\\w*\\d):`);

/** An `_add` is a name and a formula, or else only the name of a field to show. */
export function splitAdded(text: string): [name: string, formula?: string] {
  const at = text.indexOf("=");
  return at < 0 ? [text] : [text.slice(0, at).trim(), text.slice(at + 1)];
}

/** The address with one more field in view, or with a formula. */
export function withAdded(href: Href, name: string, formula?: string): Href {
  const shown = href
    .withoutPair("_nocol", name)
    .add("_add", formula === undefined ? name : `${name}=${formula}`);
  return href.get("_col") === undefined ? shown : shown.add("_col", name);
}

/**
 * One argument, with another name for a formula wherever it is used.
 * @param columns The table's own, which may start as the formula's name does.
 */
function renamedIn([key, value]: Pair, from: string, to: string, columns: string[]): Pair {
  const startsWith = (text: string, name: string): boolean =>
    foldName(text).startsWith(foldName(name)) && /^($|[.:]|__)/.test(text.slice(name.length));
  const rename = (text: string): string =>
    startsWith(text, from) && !columns.some((name) => name.length > from.length && startsWith(text, name))
      ? to + text.slice(from.length)
      : text;
  if (!key.startsWith("_") || key.includes("__")) return [rename(key), value];
  const [name, formula] = splitAdded(value);
  if (key === "_add" && formula !== undefined) {
    const changed = namesInFormula(formula).reduceRight(
      (text, token) =>
        rename(token.name) === token.name
          ? text
          : text.slice(0, token.at) +
            bracketed(rename(token.name)) +
            text.slice(token.at + token.text.length),
      formula,
    );
    return [key, changed === formula ? value : `${name}=${changed}`];
  }
  if (!MAY_NAME_A_FIGURE.test(key)) return [key, NAMES_A_FIELD.test(key) ? rename(value) : value];
  const [figure] = AGGREGATE.exec(value) ?? [];
  if (!figure) return [key, rename(value)];
  const of = value.slice(figure.length);
  return [
    key,
    figure + (rename(of) === of || of.includes("*") ? of.split("*").map(rename).join("*") : rename(of)),
  ];
}

/** The address with a formula changed in its place. All that used it follows it to its new name. */
export function withFormulaChanged(
  href: Href,
  from: string,
  to: string,
  formula: string,
  columns: string[],
): Href {
  const pairs = href.firstPage().pairs.map((pair): Pair => {
    const [name, old] = splitAdded(pair[1]);
    if (pair[0] === "_add" && name === from && old !== undefined) return ["_add", `${to}=${formula}`];
    return from === to ? pair : renamedIn(pair, from, to, columns);
  });
  return new Href(href.path, pairs);
}

/** The address without one `_add`. A formula takes with it the filters, sorts and other formulas that need it. */
export function withoutField(href: Href, added: string, columns: string[]): Href {
  const [name, formula] = splitAdded(added);
  const rest = href.withoutPair("_add", added);
  if (formula === undefined) return rest.withoutPair("_col", name).withoutPair("_nocol", name);
  const usesIt = (pair: Pair): boolean => renamedIn(pair, name, `${name}'`, columns).join() !== pair.join();
  const dependants = rest.getAll("_add").filter((text) => usesIt(["_add", text]));
  const left = rest.firstPage().keeping((pair) => !usesIt(pair));
  const kept = dependants.reduce((all, text) => withoutField(all, text, columns), left);
  // With its last group or figure gone, a summary's own sorts would name nothing.
  const lostSummary = ["_group", "_agg", "_pivot"].some(
    (key) => kept.getAll(key).length < href.getAll(key).length,
  );
  return lostSummary ? kept.without("_sort", "_sort_desc", "_then", "_then_desc") : kept;
}
