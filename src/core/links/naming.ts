import type { End } from "./spelling";

const KEY_WORD = /^(id|pk|key|code|no|nr|num|number|ref|sku|fips|zip)$/;

/** `CustomerIDs` and `customer_id` both give "customer" and "id". */
function wordsIn(name: string): string[] {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, " ").match(/[\p{L}\d]+/gu) ?? [];
  return words.map((word) =>
    word
      .toLowerCase()
      .replace(/ies$/, "y")
      .replace(/(?<=ss|x|ch|us)es$|(?<![su])s$/, ""),
  );
}

/**
 * How far the names point to a link: 3 if the column is named after the target's table, 2 if both have the same name
 * and it is a key's, 1 if they only have the same name, and otherwise 0.
 */
export function nameAgreement(from: End, to: End): 0 | 1 | 2 | 3 {
  const [own, target, table] = [wordsIn(from.column), wordsIn(to.column), wordsIn(to.table)];
  const isSame = own.join() === target.join();
  const isKey = KEY_WORD.test(target.at(-1) ?? "");
  const namesTable = table.length > 0 && own.includes(table.at(-1)!);
  const endsAsKey = KEY_WORD.test(own.at(-1) ?? "") || own.at(-1) === table.at(-1);
  if (namesTable && ((isKey && endsAsKey) || own.at(-1) === target.at(-1))) return 3;
  // Every table may have an id of its own.
  if (!isSame || /^(id|pk)$/.test(own.join())) return 0;
  return isKey ? 2 : 1;
}
