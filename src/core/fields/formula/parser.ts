import type { Column } from "../../schema/table-info";
import { numeral, sharedUnit, type Expression, type Inputs } from "./expression";
import { withNumbersGuarded } from "./subquery";
import { FormulaError, KEYWORD, type Token } from "./tokens";

/** SQLite's operators, from the loosest to the tightest. */
const LEVELS = [
  "or",
  "and",
  "",
  "= == <> != is in like glob regexp between isnull notnull not",
  "< <= > >=",
  "& | << >>",
  "+ -",
  "* / %",
  "|| -> ->>",
  "collate",
].map((signs) => signs.split(" ").filter(Boolean));
const [NOT, EQUALITY, TIGHTEST] = [2, 3, LEVELS.length];
const DEEPEST = 100;
/** Guarding a number repeats it, so nested formulas can grow quickly. */
export const LONGEST_SQL = 200_000;

const ADVICE: Record<string, string> = {
  "^": "For a power, write pow(a, b).",
  ":": "Put a name that has a colon in square brackets, as in [sold:month].",
  ";": "A formula is one expression, and a comma parts a function's arguments.",
  ",": "A number has a point and no commas, as in 1500.5.",
  ")": "It has no ( to match.",
};

/** Reads a SQLite expression, and writes it again with its names resolved. */
export class FormulaParser {
  /** The SQL of each query inside it. */
  readonly subqueries: string[] = [];
  private next = 0;
  private depth = 0;

  /** @param find Undefined for a name that is no field's. */
  constructor(
    private readonly tokens: Token[],
    private readonly inputs: Inputs,
    private readonly find: (name: string) => Column | undefined,
    private readonly explainUnknown: (token: Token) => string,
  ) {}

  parse(): Expression {
    // A spreadsheet's formulas start so.
    this.takes("=");
    if (this.token.kind === "end") throw new FormulaError("it is empty.");
    const whole = this.expression();
    if (this.next < this.tokens.length - 1) this.fail("an operator such as + or -");
    return whole;
  }

  private get token(): Token {
    return this.tokens[this.next]!;
  }

  /** The next token, if it is a sign or a bare word. */
  private get word(): string {
    return this.token.kind === "word" || this.token.kind === "sign" ? this.token.text.toLowerCase() : "";
  }

  private takes(word: string): boolean {
    return this.word === word && ++this.next > 0;
  }

  private expect(word: string): void {
    if (!this.takes(word)) this.fail(word.toUpperCase());
  }

  private fail(wanted: string): never {
    const { token } = this;
    if (token.kind === "unclosed") throw new FormulaError(`this ${token.text} is never closed.`, token);
    if (token.kind === "end") throw new FormulaError(`it ends where ${wanted} should follow.`, token);
    const isAfterWord = token.kind === "word" && this.tokens[this.next - 1]?.kind === "word";
    const advice = isAfterWord
      ? "Put a name that has spaces in square brackets."
      : token.kind === "sign"
        ? ADVICE[token.text]
        : "";
    throw new FormulaError(`${token.text} stands where ${wanted} should. ${advice ?? ""}`.trim(), token);
  }

  private expression(loosest = 0): Expression {
    if (++this.depth > DEEPEST) throw new FormulaError("it is nested too deeply.", this.token);
    let left = this.operand();
    for (;;) {
      if (left.sql.length > LONGEST_SQL)
        throw new FormulaError("it is too involved. Split it into several columns.", this.token);
      const sign = this.word;
      const level = LEVELS.findIndex((signs) => signs.includes(sign));
      if (level < loosest) break;
      this.next++;
      if (sign === "collate") left = { sql: `(${left.sql} collate ${this.bareWords()})` };
      else if (level === EQUALITY && /\w/.test(sign))
        left = { sql: `(${this.test(left, sign)})`, isNumber: true };
      else left = this.inputs.binary(left, sign, this.expression(level + 1));
    }
    this.depth--;
    return left;
  }

  /** What follows IS, IN, LIKE, BETWEEN and their like. */
  private test(left: Expression, word: string, not = ""): string {
    const side = (): Expression => this.expression(EQUALITY + 1);
    if (word === "not") {
      const negated = this.word;
      if (!/^(null|in|like|glob|regexp|between)$/.test(negated)) this.fail("IN, LIKE, BETWEEN or NULL");
      this.next++;
      return negated === "null" ? `${left.sql} is not null` : this.test(left, negated, "not ");
    }
    if (word.endsWith("null")) return `${left.sql} ${word}`;
    if (word === "is") {
      const words = ["not", "distinct", "from"].filter((one) => this.takes(one));
      return [left.sql, word, ...words, side().sql].join(" ");
    }
    if (word === "in") {
      this.expect("(");
      return `${left.sql} ${not}in ${
        this.subquery() ??
        `(${this.list()
          .map(({ sql }) => sql)
          .join(", ")})`
      }`;
    }
    const right = side();
    if (word !== "between")
      return `${left.sql} ${not}${word} ${right.sql}${this.takes("escape") ? ` escape ${side().sql}` : ""}`;
    this.expect("and");
    const [value, low, high] = this.inputs.comparable([left, right, side()]).map(({ sql }) => sql);
    return `${value} ${not}between ${low} and ${high}`;
  }

  private operand(): Expression {
    const { token, word, inputs } = this;
    const isCall = token.kind === "word" && this.tokens[this.next + 1]!.text === "(";
    const isWritten = /^(text|number|name)$/.test(token.kind) || /^[-+~(]$/.test(word);
    const startsOne =
      /^(not|case|cast|exists|null|true|false|current_.*)$/.test(word) ||
      (isCall && /^(like|glob|regexp)$/.test(word));
    if (!isWritten && !(token.kind === "word" && (startsOne || !KEYWORD.test(word)))) this.fail("a value");
    this.next++;
    if (token.kind === "number") return numeral(token.text);
    if (token.kind === "text") return { sql: token.text };
    if (word === "-") return inputs.binary(numeral("0"), word, this.expression(TIGHTEST));
    if (word === "+") return { ...this.expression(TIGHTEST) };
    if (word === "~" || word === "not")
      return {
        sql: `(${word} ${inputs.number(this.expression(word === "not" ? NOT : TIGHTEST)).sql})`,
        isNumber: true,
      };
    if (word === "(") return this.bracket();
    if (word === "case") return this.cases();
    if (/^(null|true|false)$/.test(word)) return { sql: word, isNumber: true };
    if (!isCall) return KEYWORD.test(word) ? { sql: word } : this.named(token);
    this.next++;
    if (word === "cast") return this.cast();
    if (word === "exists")
      return { sql: `(exists ${this.subquery() ?? this.fail("SELECT")})`, isNumber: true };
    return inputs.call(word, this.takes("*") ? (this.expect(")"), []) : this.list());
  }

  private named(token: Token): Expression {
    const column = this.find(token.name);
    if (!column) throw new FormulaError(this.explainUnknown(token), token);
    return this.inputs.field(column);
  }

  private bracket(): Expression {
    const sql = this.subquery();
    if (sql) return { sql };
    const inner = this.expression();
    this.expect(")");
    return inner;
  }

  /** Up to the closing bracket. */
  private list(): Expression[] {
    if (this.takes(")")) return [];
    const items = [this.expression()];
    while (this.takes(",")) items.push(this.expression());
    this.expect(")");
    return items;
  }

  private cases(): Expression {
    const subject = this.word === "when" ? undefined : this.expression();
    const [parts, results]: [string[], Expression[]] = [subject ? [subject.sql] : [], []];
    const result = (): string => results[results.push(this.expression()) - 1]!.sql;
    do {
      this.expect("when");
      parts.push(`when ${this.expression().sql}`);
      this.expect("then");
      parts.push(`then ${result()}`);
    } while (this.word === "when");
    if (this.takes("else")) parts.push(`else ${result()}`);
    this.expect("end");
    return {
      sql: `(case ${parts.join(" ")} end)`,
      isNumber: results.every(({ isNumber }) => isNumber),
      unit: sharedUnit(results),
    };
  }

  private cast(): Expression {
    const value = this.expression();
    this.expect("as");
    const type = this.bareWords();
    if (this.takes("(")) this.list();
    this.expect(")");
    const isNumber = !/char|clob|text|blob/i.test(type);
    return { sql: `cast(${(isNumber ? this.inputs.number(value) : value).sql} as ${type})`, isNumber };
  }

  /** The name of a type or a collation. */
  private bareWords(): string {
    const words = [];
    while (this.token.kind === "word" && /^\w+$/.test(this.word) && !KEYWORD.test(this.word))
      words.push(this.tokens[this.next++]!.text);
    return words.length > 0 ? words.join(" ") : this.fail("a name");
  }

  /** After an opening bracket: a query, whose names are for SQLite to find. Undefined if there is none. */
  private subquery(): string | undefined {
    if (!/^(select|with|values)$/.test(this.word)) return undefined;
    const parts = ["("];
    for (let open = 1; open > 0; this.next++) {
      const { kind, text, name } = this.token;
      if (kind === "end" || kind === "unclosed" || (kind === "sign" && /[;:@$?#\0]/.test(text)))
        this.fail(")");
      open += Number(text === "(") - Number(text === ")");
      const field = kind === "name" ? this.find(name) : undefined;
      // In backticks, a name that SQLite cannot find is never taken for text.
      const written = field?.field
        ? this.inputs.field(field).sql
        : kind === "name"
          ? `\`${name.replaceAll("`", "``")}\``
          : text;
      parts.push(text === "/" ? "* 1.0 /" : written);
    }
    return this.subqueries[this.subqueries.push(withNumbersGuarded(parts)) - 1];
  }
}
