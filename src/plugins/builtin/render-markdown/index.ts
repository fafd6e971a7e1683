import type { Plugin } from "../../public";
import { isMarkdownColumn, renderMarkdown } from "./markdown";

const renderInTemplate = Object.assign(
  (text: string | null, extensions?: unknown, extra_tags?: unknown, extra_attrs?: unknown) => ({
    html: renderMarkdown(String(text ?? ""), { extensions, extra_tags, extra_attrs }),
  }),
  { parameters: ["value", "extensions", "extra_tags", "extra_attrs"] },
);

export default {
  renderCell({ value, isPartial, column, database, table, loupe }) {
    const config = loupe.config({ database, table }) ?? {};
    if (typeof value !== "string" || !isMarkdownColumn(column, config)) return;
    const markup = renderMarkdown(isPartial ? `${value}…` : value, config);
    return { html: `<div class="prose" style="white-space: normal; min-width: 16em">${markup}</div>` };
  },
  extraTemplateVars: ({ language }) =>
    language === "jinja" ? { render_markdown: renderInTemplate } : undefined,
} satisfies Plugin;
