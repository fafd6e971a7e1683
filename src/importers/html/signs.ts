import { WEB_PAGE } from "./web-page";

const FRAGMENT =
  /^\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)*<(table|div|style|link|p|h[1-6]|br|b|center|font|form|span|section)[\s/>]/i;
/** A page under such a name is an error or a preview in the file's place, whatever tables it has. */
const NAMES_OTHER_DATA = /\.(db3?|sqlite3?|gpkg|[ct]sv|(nd|geo)?jsonl?|parquet|sql|zip|ya?ml)(\.gz)?$/i;

export function isHtml(head: string, fileName: string): boolean {
  if (WEB_PAGE.test(head)) return true;
  // Some exports have a line of plain text above their table.
  const mayBeFragment =
    FRAGMENT.test(head) || (/\.(xls|html?)$/i.test(fileName) && /^[^\t"]*?<table\b/i.test(head));
  return mayBeFragment && /<table\b[^]*<t[rdh]\b/i.test(head);
}

export function standsInForData(head: string, fileName: string): boolean {
  return WEB_PAGE.test(head) && NAMES_OTHER_DATA.test(fileName);
}
