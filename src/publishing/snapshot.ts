import { messageOf } from "../common/errors";
import { valueText } from "../core/formats/value-text";
import type { About } from "../core/config/lookup";
import type { Cell, Grid } from "../core/pages/cells";
import type { PageSnapshot } from "../plugins/public";
import type { Dispatcher } from "../dispatch/dispatcher";
import { stripTags } from "../templates/jinja/strip-tags";
import type { SiteTemplates } from "../templates/site-templates";
import { drawCustomPage } from "./local-templates";

function textOf({ value, label, fullLength }: Cell): string {
  return value instanceof Uint8Array ? `Binary: ${fullLength} bytes` : valueText(label ?? value);
}

function ofGrid({ columns, rows }: Grid): Pick<PageSnapshot, "columns" | "rows"> {
  return { columns: columns.map(({ name }) => name), rows: rows.map(({ cells }) => cells.map(textOf)) };
}

function headed(
  { title, description, descriptionHtml }: About,
  name: string,
): Pick<PageSnapshot, "title" | "description"> {
  return { title: title ?? name, description: description ?? descriptionHtml?.replace(/<[^>]*>/g, "") };
}

async function ofCustomPage(
  templates: SiteTemplates,
  path: string,
  onFailure?: (message: string) => void,
): Promise<PageSnapshot | undefined> {
  const drawn = await drawCustomPage(templates, path).catch((error) => void onFailure?.(messageOf(error)));
  if (!drawn || !("markup" in drawn)) return undefined;
  const [title] = ["title", "h1"].flatMap(
    (tag) => stripTags(new RegExp(`<${tag}\\b.*?</${tag}>`, "is").exec(drawn.markup)?.[0] ?? "") || [],
  );
  const blocks = drawn.markup
    .replace(/<(head|script|style)\b.*?<\/\1>/gis, "")
    .split(/<\/(?:p|h\d|li|tr|div|pre)>/i);
  return {
    title: title ?? path,
    columns: [],
    rows: blocks.map((block) => [stripTags(block)]).filter(([text]) => text),
  };
}

/** What a page shows, as text. */
export async function snapshot(
  dispatcher: Dispatcher,
  templates: SiteTemplates,
  path: string,
  onFailure?: (message: string) => void,
): Promise<PageSnapshot | undefined> {
  const { value: page, problem } = await dispatcher.ask("page", path);
  if (problem?.status === 404) return ofCustomPage(templates, path, onFailure);
  switch (page?.kind) {
    case "table":
      return { ...headed(page.about, page.table), ...ofGrid(page.grid) };
    case "row": {
      const rows = page.columns.map(({ name }, i) => [name, textOf(page.cells[i]!)]);
      return { title: page.label ?? `${page.table}: ${page.key}`, columns: ["Column", "Value"], rows };
    }
    case "query": {
      const { value: result } = await dispatcher.ask("queryResult", path);
      return (
        result && {
          ...headed(page.about, page.canned?.name ?? `Query ${page.database}`),
          ...ofGrid(result.grid),
        }
      );
    }
    case "database": {
      const rows = (page.listings.value ?? [])
        .filter(({ hidden }) => !hidden)
        .map((one) => [one.title ?? one.name, one.description ?? ""]);
      return { ...headed(page.about, page.name), columns: ["Name", "Description"], rows };
    }
    case "instance":
      return {
        ...headed(page.about, "Databases"),
        columns: ["Database"],
        rows: page.databases.map(({ name }) => [name]),
      };
    default:
      return undefined;
  }
}
