import { escapeMarkup } from "../../common/allowed-html";

/** Text that is HTML already. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | false | undefined | Content[];

function textOf(content: Content): string {
  if (Array.isArray(content)) return content.map(textOf).join("");
  return content instanceof Markup ? content.text : escapeMarkup(content || "");
}

/** HTML in which every value is escaped, unless it is `Markup` too. */
export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(strings.map((text, i) => text + textOf(values[i])).join(""));
}

/** The data of a script that is not code. */
export const jsonScript = (json: string): Markup =>
  new Markup(`<script type="application/ld+json">${json.replaceAll("<", "\\u003c")}</script>`);
