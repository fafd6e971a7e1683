import jsTokens from "js-tokens";

const SKIPPED = /WhiteSpace|LineTerminator|Comment/;
const OPENING = /^[([{]$/;
const CLOSING = /^[)\]}]$/;
/** After one of these, `class` starts an expression and `let` or `const` is a property. */
const MID_EXPRESSION = /^(?!\+\+|--)([^\w$;})\]"'`/]+|new|typeof|extends)$/;

export interface Rewritten {
  text: string;
  /** The simple names that were declared. */
  names: string[];
}

/**
 * Turns a script's outermost `const`, `let` and `class` into `var`. The page is not loaded anew for each visit, and
 * a browser refuses a whole script that declares one of those a second time.
 */
export function redeclarable(source: string): Rewritten {
  const tokens = [...jsTokens(source)];
  const words = tokens.filter(({ type }) => !SKIPPED.test(type));
  const names: string[] = [];
  let [depth, isDeclaring, isClass] = [0, false, false];
  for (const [i, token] of words.entries()) {
    const { value, type } = token;
    const next = words[i + 1];
    const nextName = next?.type === "IdentifierName" ? [next.value] : [];
    depth += Number(OPENING.test(value) || type === "TemplateHead");
    depth -= Number(CLOSING.test(value) || type === "TemplateTail");
    if (depth > 0) continue;
    const startsStatement = !MID_EXPRESSION.test(words[i - 1]?.value ?? ";");
    if (startsStatement && /^(const|let)$/.test(value) && /^[\p{L}_$[{]/u.test(next?.value ?? "")) {
      [token.value, isDeclaring] = ["var", true];
      names.push(...nextName);
    } else if (startsStatement && value === "class" && nextName.length > 0) {
      [token.value, isClass] = [`var ${nextName[0]} = class`, true];
      names.push(...nextName);
    } else if (isClass && value === "}") [token.value, isClass] = ["};", false];
    else if (isDeclaring && value === ",") names.push(...nextName);
    else if (value === ";" || value === "var") isDeclaring = false;
  }
  return { text: tokens.map(({ value }) => value).join(""), names };
}
