import { checkLimit } from "../limits";
import { Refusal } from "../refusal";
import { excerpt } from "../wording";
import { endOfValue, skipSpace, UNFINISHED } from "./scan";
import { decodeString, JsonFault } from "./values";

/** Walks the outer levels of a JSON file, and holds one value's text at a time. */
export class JsonReader {
  private text = "";
  private at = 0;
  private linesDropped = 0;
  private isExhausted = false;

  constructor(private readonly pieces: AsyncIterator<string, void>) {}

  /** The next character that is not a space, or "" at the end. */
  async peek(): Promise<string> {
    while ((this.at = skipSpace(this.text, this.at)) === this.text.length && (await this.readMore()));
    return this.text.charAt(this.at);
  }

  /** Moves past the character, if it comes next. */
  async skip(character: string): Promise<boolean> {
    if ((await this.peek()) !== character) return false;
    this.at++;
    return true;
  }

  /** Moves past the next value, and returns what `decode` makes of its text. */
  async take<T>(decode: (json: string) => T): Promise<T> {
    await this.peek();
    let end: number;
    while ((end = endOfValue(this.text, this.at)) === UNFINISHED) {
      checkLimit("cellBytes", this.text.length - this.at);
      if (!(await this.readMore())) throw this.fault("is cut off, or has a quote or bracket left open,");
    }
    if (end === this.at) throw this.fault();
    try {
      const value = decode(this.text.slice(this.at, end));
      this.at = end;
      return value;
    } catch (error) {
      if (error instanceof JsonFault) this.at += error.offset;
      throw error instanceof SyntaxError ? this.fault() : error;
    }
  }

  /** Stops before each value of the list or object that comes next, and gives its key. Take the value. */
  async *children(): AsyncGenerator<string, void> {
    const closer = (await this.peek()) === "{" ? "}" : "]";
    this.at++;
    while (!(await this.skip(closer))) {
      const key = closer === "}" ? await this.take(decodeString) : "";
      if (closer === "}" && !(await this.skip(":"))) throw this.fault();
      yield key;
      if (await this.skip(",")) continue;
      const next = await this.peek();
      if (next !== closer) throw this.fault(next ? undefined : "is cut off");
    }
  }

  fault(problem = "is not valid"): Refusal {
    const line = this.linesDropped + countLines(this.text, this.at) + 1;
    const rest = this.text.slice(this.at);
    const place = rest.trim() ? `at line ${line}: ${excerpt(rest)}` : "at its end";
    return new Refusal(`The JSON ${problem} ${place}. Correct it, or get the file again.`);
  }

  /** Doubles what is held, since an unfinished value is scanned again from its start. */
  private async readMore(): Promise<boolean> {
    if (this.isExhausted) return false;
    this.linesDropped += countLines(this.text, this.at);
    const parts = [this.text.slice(this.at)];
    for (let wanted = parts[0]!.length; wanted >= 0 && !this.isExhausted;) {
      const { done, value } = await this.pieces.next();
      this.isExhausted = done === true;
      // A space ends a number that is the last thing in the file.
      parts.push(value ?? " ");
      wanted -= parts.at(-1)!.length;
    }
    this.text = parts.join("");
    this.at = 0;
    return true;
  }
}

function countLines(text: string, end: number): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
