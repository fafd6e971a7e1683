/** What a column's name says about cells that could be either of two things. */
export interface Hints {
  isCode: boolean;
  isVersion: boolean;
  isDate: boolean;
  isTime: boolean;
  /** A quantity, in which 1.10 is 1.1 and 101,102 is no list. */
  isAmount: boolean;
  /** A date that cannot lie ahead, and one that often does. */
  isPast: boolean;
  isFuture: boolean;
  isMonthly: boolean;
  isDuration: boolean;
  /** A duration that is more likely minutes than hours. */
  isBrief: boolean;
  /** A time of day, which a timetable lets run past 24:00. */
  isClock: boolean;
  isYear: boolean;
  /** A number that may label things, such as a customer number, though it is written as any other. */
  isLabel: boolean;
}

const CODE =
  /(?:^| )(?:u?id|key|ref|code|(?:zip|post|bar)(?: ?code)?|postal|plz|cep|ticket|cabin|naics|sic|icd(?: ?\d+)?|fips|geoid|sku|isbn|ean|upc|ssn|ip|(?:tele)?phone|telefon|tel|fax|mobile|chr|chrom(?:osome)?|(?:(?:tele)?phone|account|serial|part|order|card|house|street|room|unit|invoice|ticket|case|flight|route|badge|permit|licen[cs]e|model|zip) (?:number|num|nr|no|cd)) ?\d?$/;
const VERSION = /(?:^| )(?:version|ver|release|build|section|clause|chapter|paragraph|article)$/;
const DATE = /(?:^| )(?:date|dated|day|dob|born|birthday|datum|fecha|data|when|created|updated)(?: |$)/;
const TIME = /(?:^| )(?:time|hour|start|end|opens?|closes?|zeit|uhrzeit|heure|hora)(?: |$)/;

const anyWord = (words: string): RegExp => new RegExp(`(?:^| )(?:${words})s?(?: |$)`);
const AMOUNT = anyWord(
  "amount|amt|price|cost|total|sum|fee|fare|salary|pay|payment|wage|income|revenue|sale|profit|balance|budget|" +
    "spend|spending|tax|debit|credit|gross|net|population|pop|count|quantity|qty|vote|weight|height|distance|" +
    "area|rate|percent|lat|latitude|lon|lng|longitude|betrag|preis|menge|montant|prix|importe|precio",
);
const PAST = anyWord(
  "birth|birthday|birthdate|dob|born|death|died|dod|founded|established|joined|hired?|created|geburtsdatum|naissance|nacimiento",
);
const FUTURE = anyWord("due|expiry|expire|expiration|exp|maturity|mature|deadline|until|renewal|planned");
const MONTHLY = anyWord("month|monthly|period|quarter|monat|mois|mes");
const DURATION = anyWord(
  "duration|elapsed|hours|hrs|worked|overtime|spent|runtime|length|lap|pace|dauer|durée",
);
const BRIEF = anyWord("length|lap|pace|min|minute|track|song|call");
const CLOCK = anyWord("arrival|arrive|arr|departure|depart|dep|start|end|open|opening|close|closing|at");
const YEAR =
  /(?<!(?:^| )per )(?:^|(?<= ))(?:year|yr|fy|season|vintage|\p{L}*jahr|année|annee|año|ano|anno|jaar|år)(?: |\d|$)/u;
const LABEL = /(?: (?:number|num|nr|no)|(?:^| )(?:rowid|pk|fid|uuid|pin|port|ids|codes))$/;

export function hintsOf(heading: string): Hints {
  const words = heading
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim()
    .toLowerCase();
  const isVersion = VERSION.test(words);
  const isCode = isVersion || CODE.test(words);
  const isClock = CLOCK.test(words);
  return {
    isCode,
    isVersion,
    isDate: DATE.test(words),
    isTime: TIME.test(words),
    isAmount: !isCode && AMOUNT.test(words),
    isPast: PAST.test(words),
    isFuture: FUTURE.test(words),
    isMonthly: MONTHLY.test(words),
    isDuration: !isClock && DURATION.test(words),
    isBrief: BRIEF.test(words),
    isClock,
    isYear: YEAR.test(words),
    isLabel: LABEL.test(words),
  };
}
