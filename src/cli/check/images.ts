import type { Dispatcher } from "../../dispatch/dispatcher";
import { candidates } from "../../publishing/tried-pages";
import { hostAdvice } from "./markup";

/** How each plugin that shows images finds their addresses in a cell. */
const IMAGE_IN_CELL: Record<string, RegExp> = {
  "datasette-json-html": /"img_src"\s*:\s*"(https?:\/\/[\w.:-]+)/g,
  "datasette-render-markdown": /(?:!\[[^\]]*\]\(|<img\s[^>]*src=["'])(https?:\/\/[\w.:-]+)/g,
};

/** The hosts of images in the first rows of each table and canned query, which the config does not allow. */
export async function imageDifferences(dispatcher: Dispatcher, plugins: string[]): Promise<string[]> {
  const patterns = plugins.flatMap((name) =>
    Object.hasOwn(IMAGE_IN_CELL, name) ? IMAGE_IN_CELL[name]! : [],
  );
  const found = new Map<string, string>();
  for (const { subject, path } of patterns.length > 0 ? await candidates(dispatcher) : []) {
    const isCanned = subject.kind === "query" && subject.canned;
    if (subject.kind !== "table" && !isCanned) continue;
    const { value: shown } = await (isCanned
      ? dispatcher.ask("queryResult", path)
      : dispatcher.ask("page", path));
    const cells = shown && "grid" in shown ? shown.grid.rows.flatMap((row) => row.cells) : [];
    const text = cells.map(({ value }) => (typeof value === "string" ? value : "")).join("\n");
    for (const [, origin = ""] of patterns.flatMap((pattern) => [...text.matchAll(pattern)]))
      if (URL.canParse(origin) && !dispatcher.contacts.mayContact(origin))
        found.set(new URL(origin).host, path);
  }
  return [...found].map(([host, path]) => `${path}: ${hostAdvice(host)}`);
}
