import { escapeMarkup } from "../../../common/allowed-html";
import type { PageSnapshot } from "../../public";

const STYLE = `body{font:15px/1.5 system-ui,sans-serif;max-width:70rem;margin:2rem auto;padding:0 1rem}
div{overflow:auto}table{border-collapse:collapse}th,td{padding:.3rem .8rem .3rem 0;border-top:1px solid #8886;text-align:left;vertical-align:top}`;

/** It links to the app rather than redirects, since a crawler would follow a redirect and index nothing. */
export function staticPage(
  { title, description, columns, rows }: PageSnapshot,
  url: string,
  appHref: string,
): string {
  const line = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeMarkup(cell)}</${tag}>`).join("")}</tr>`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeMarkup(title)}</title>
${description ? `<meta name="description" content="${escapeMarkup(description)}">` : ""}
<link rel="canonical" href="${escapeMarkup(url)}">
<style>${STYLE}</style>
<main>
<h1>${escapeMarkup(title)}</h1>
${description ? `<p>${escapeMarkup(description)}</p>` : ""}
<p><a href="${escapeMarkup(appHref)}">Explore this data: filter, search and export it</a></p>
<div tabindex="0"><table><thead>${line("th", columns)}</thead><tbody>
${rows.map((row) => line("td", row)).join("\n")}
</tbody></table></div>
</main>
</html>
`;
}
