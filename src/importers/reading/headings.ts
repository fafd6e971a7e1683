/** What a column's name says about cells that could be either of two things. */
export interface Hints {
  isCode: boolean;
  isVersion: boolean;
  isDate: boolean;
  isTime: boolean;
}

const CODE =
  /(?:^| )(?:u?id|key|ref|code|(?:zip|post|bar)(?: ?code)?|plz|fips|geoid|sku|isbn|ean|upc|ssn|ip|(?:tele)?phone|telefon|tel|fax|mobile|chr|chrom(?:osome)?|(?:(?:tele)?phone|account|serial|part|order|card|house|room|invoice) (?:number|num|no))\d?$/;
const VERSION = /(?:^| )(?:version|ver|release|build|section|clause)$/;
const DATE = /(?:^| )(?:date|dated|day|dob|born|birthday|datum|fecha|data|when|created|updated)(?: |$)/;
const TIME = /(?:^| )(?:time|hour|start|end|opens?|closes?|zeit|uhrzeit|heure|hora)(?: |$)/;

export function hintsOf(heading: string): Hints {
  const words = heading
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim()
    .toLowerCase();
  const isVersion = VERSION.test(words);
  return {
    isCode: isVersion || CODE.test(words),
    isVersion,
    isDate: DATE.test(words),
    isTime: TIME.test(words),
  };
}
