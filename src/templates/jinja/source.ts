import { Tokens } from "./tokens";

/** Some text, a `{{ … }}` or a `{% … %}`. */
export type Piece = { kind: "text"; text: string } | { kind: "output" | "statement"; tokens: Tokens };

const OPENING = /\{([{%#])([-+]?)/g;
const RAW = /\s*raw\s*(-?)%\}(.*?)\{%([-+]?)\s*endraw\s*([-+]?)%\}/sy;
const COMMENT = /.*?(-?)#\}/sy;

/** A template's text, read one piece at a time. Comments are left out, and `-` trims the white space beside it. */
export class Source {
  /** The line on which the last piece began. */
  line = 1;
  private readonly text: string;
  private at = 0;
  private counted = 0;
  private trimsNext = false;

  constructor(text: string) {
    this.text = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  }

  next(): Piece | undefined {
    const { text, at } = this;
    if (at === text.length) return undefined;
    while (this.counted < at) if (text[this.counted++] === "\n") this.line++;
    const opening = this.match(OPENING, at);
    if (opening?.index !== at) {
      this.at = opening?.index ?? text.length;
      return this.trimmed(text.slice(at, this.at), opening?.[2]);
    }
    const [mark, kind] = opening;
    const start = at + mark.length;
    if (kind === "#") {
      const comment = this.match(COMMENT, start);
      if (!comment) throw new Error("the comment is not closed with #}");
      this.moveTo(COMMENT.lastIndex, comment[1]);
      return { kind: "text", text: "" };
    }
    const raw = kind === "%" && this.match(RAW, start);
    if (raw) {
      this.trimsNext = raw[1] === "-";
      const piece = this.trimmed(raw[2]!, raw[3]);
      this.moveTo(RAW.lastIndex, raw[4]);
      return piece;
    }
    const tokens = Tokens.read(text, start, kind === "{" ? "}}" : "%}");
    this.moveTo(tokens.end, tokens.closing[0]);
    return { kind: kind === "{" ? "output" : "statement", tokens };
  }

  private match(pattern: RegExp, from: number): RegExpExecArray | null {
    pattern.lastIndex = from;
    return pattern.exec(this.text);
  }

  private moveTo(end: number, sign?: string): void {
    [this.at, this.trimsNext] = [end, sign === "-"];
  }

  private trimmed(given: string, nextSign?: string): Piece {
    const text = this.trimsNext ? given.trimStart() : given;
    return { kind: "text", text: nextSign === "-" ? text.trimEnd() : text };
  }
}
