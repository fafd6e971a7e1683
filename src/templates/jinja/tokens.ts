/** A mistake in a template, or a failure while it ran. */
export class TemplateError extends Error {
  constructor(
    readonly template: string,
    readonly line: number,
    readonly reason: string,
  ) {
    super(`${template}, line ${line}: ${reason}`);
  }
}

const TOKEN =
  /\s*("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(?<=[\w\])]\.)\d+|0x[\da-f_]+|0[ob][\d_]+|\d[\d_]*(?:\.\d+)?(?:e[+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\*\*|\/\/|[=!<>]=|\S)/isuy;

/** The words of one `{{ … }}` or `{% … %}`. */
export class Tokens {
  private index = 0;

  private constructor(
    private readonly words: string[],
    /** As written, with any `-` that trims white space. */
    readonly closing: string,
    /** Where the source goes on. */
    readonly end: number,
  ) {}

  static read(source: string, start: number, delimiter: "}}" | "%}"): Tokens {
    const closing = new RegExp(`\\s*([-+]?${delimiter.replaceAll("}", "\\}")})`, "y");
    const words: string[] = [];
    for (let at = start, depth = 0; ; at = TOKEN.lastIndex) {
      closing.lastIndex = TOKEN.lastIndex = at;
      const closed = depth <= 0 && closing.exec(source);
      if (closed) return new Tokens(words, closed[1]!, closing.lastIndex);
      const word = TOKEN.exec(source)?.[1];
      if (word === undefined) throw new Error(`the tag is not closed with ${delimiter}`);
      depth += Number(word === "{") - Number(word === "}");
      words.push(word);
    }
  }

  peek(ahead = 0): string {
    return this.words[this.index + ahead] ?? "";
  }

  next(): string {
    return this.words[this.index++] ?? "";
  }

  /** Moves past these words, if they come next. */
  skip(...words: string[]): boolean {
    const areNext = words.every((word, i) => this.peek(i) === word);
    if (areNext) this.index += words.length;
    return areNext;
  }

  /** @param word Empty for the end of the tag. */
  expect(word: string): void {
    if (!this.skip(word)) this.refuse(word || "the end of the tag");
  }

  name(): string {
    return isName(this.peek()) ? this.next() : this.refuse("a name");
  }

  /** Reads items with commas between, and the word that closes them. */
  listed<Item>(closing: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (this.peek() !== closing) {
      items.push(read());
      if (!this.skip(",")) break;
    }
    this.expect(closing);
    return items;
  }

  refuse(wanted: string): never {
    throw new Error(`expected ${wanted}, but found ${this.peek() || "the end of the tag"}`);
  }
}

export const isName = (word: string): boolean => /^[\p{L}_]/u.test(word);
export const isQuoted = (word: string): boolean => /^["']./s.test(word);

const ESCAPES: Record<string, string> = {
  n: "\n",
  r: "\r",
  t: "\t",
  "\n": "",
  "\\": "\\",
  '"': '"',
  "'": "'",
};

export function unquoted(word: string): string {
  return word
    .slice(1, -1)
    .replace(/\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/gs, (whole, code: string) =>
      code.length > 1 ? String.fromCodePoint(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? whole),
    );
}
