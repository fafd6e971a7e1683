import { messageOf } from "../../../common/errors";
import type { Values } from "../../public";
import { valueText } from "./wording";

/** For one row: characters of template, milliseconds, and characters or items made. */
const LIMITS = { parseLimit: 100_000, renderLimit: 250, memoryLimit: 5e6 };
const LONGEST_RESULT = 1e6;

/** Compiles a Liquid template, in which each column is a variable and `row` holds them all. */
export async function compileTemplate(
  source: string,
  escape?: (text: string) => string,
): Promise<(row: Values) => string> {
  const { Liquid, toValue } = await import("liquidjs");
  const liquid = new Liquid({
    ...LIMITS,
    // With no files to include, a template cannot make a request.
    templates: {},
    strictFilters: true,
    strictVariables: true,
    outputEscape: escape && ((value: unknown) => escape(valueText(toValue(value) as string))),
  });
  let parsed: ReturnType<typeof liquid.parse>;
  try {
    parsed = liquid.parse(source);
  } catch (error) {
    throw new Error(`The template is not valid Liquid: ${messageOf(error)}`, { cause: error });
  }
  return (values) => {
    const row = Object.fromEntries(
      Object.entries(values).map(([name, value]) => [
        name,
        value instanceof Uint8Array || typeof value === "bigint" ? valueText(value) : value,
      ]),
    );
    const text = String(liquid.renderSync(parsed, { row, ...row }));
    if (text.length > LONGEST_RESULT)
      throw new Error("The result is over a million characters. Shorten it with the truncate filter.");
    return text;
  };
}
