import { databasePath } from "../addresses/href";
import { tildeEncode } from "../addresses/tilde";
import {
  blocksOf,
  withPlainLineEnds,
  type Block,
  type PlacedView,
  type ReportView,
  type Span,
  viewsIn,
} from "./body";

// Each change gives a new body, in which all else is as its author typed it.

const BREAK = "\n\n";

function written({ title, address }: ReportView): string {
  const text = title.replace(/[\r\n]+/g, " ").replace(/[\\[\]*_`<&~|]/g, "\\$&");
  const encoded = (character: string): string =>
    character < "\x80"
      ? `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`
      : encodeURIComponent(character);
  // These need no escape in an argument's value, and a formula is far easier to read without one.
  const readable = address
    .replace(/=[^&]*/g, (value) => value.replace(/%(3A|2C|2F|3D|5B|5D)/g, decodeURIComponent))
    .replace(/[\s()<>\\|]/g, encoded);
  return `![${text}](${readable})`;
}

/** Adds a view at the end, in a row of its own or beside the last one. */
export function withView(given: string, view: ReportView, isBeside = false): string {
  const body = withPlainLineEnds(given).trimEnd();
  const last = viewsIn(body).at(-1);
  if (isBeside && last) return `${body.slice(0, last.end)} ${written(view)}${body.slice(last.end)}\n`;
  const added = `${body}${body && BREAK}${written(view)}\n`;
  // A code block or a comment that was left open would swallow it, and a view is never lost.
  return blocksOf(added).at(-1)!.views.length > 0 ? added : `${written(view)}${BREAK}${body}\n`;
}

/** The body after a database has been given another name. */
export function withDatabaseRenamed(given: string, from: string, to: string): string {
  const [was, now] = [`${databasePath(from)}/`, `${databasePath(to)}/`];
  // A summary that is used as a table has its own address inside the path.
  const inner = (path: string): string => `/-/summary/${tildeEncode(path)}`;
  return viewsIn(given)
    .filter(({ address, start, end }) => address.startsWith(was) && end > start)
    .reduceRight((body, { title, address, start, end }) => {
      const renamed = now + address.slice(was.length);
      const view = { title, address: renamed.replace(inner(was), () => inner(now)) };
      return body.slice(0, start) + written(view) + body.slice(end);
    }, withPlainLineEnds(given));
}

/** One view of a body, and the bodies that come of changing it. A change that cannot be made gives undefined. */
export class Arranged {
  private readonly body: string;
  private readonly blocks: Block[];
  private readonly block: Block;
  private readonly view: PlacedView;
  private readonly previous: PlacedView | undefined;

  /** @param index The view's place among all the body's. */
  constructor(body: string, index: number, blocks = blocksOf(body)) {
    [this.body, this.blocks] = [withPlainLineEnds(body), blocks];
    const views = blocks.flatMap((block) => block.views);
    [this.view, this.previous] = [views[index]!, views[index - 1]];
    this.block = blocks.find((block) => block.views.includes(this.view))!;
  }

  /** Whether it is written in one piece. */
  get canChange(): boolean {
    return this.view.end > this.view.start;
  }

  get isBesidePrevious(): boolean {
    return this.block.views[0] !== this.view;
  }

  private get isAlone(): boolean {
    return this.block.views.length === 1 && !this.block.markup;
  }

  titled(title: string): string {
    return this.spliced([this.view, written({ ...this.view, title })]);
  }

  removed(): string {
    return this.spliced([this.gap(), ""]);
  }

  /** One step: past its neighbour in the row, then out of the row, then past the next block. */
  moved(step: -1 | 1): string | undefined {
    const { view, block, blocks } = this;
    const neighbour = block.views[block.views.indexOf(view) + step];
    if (neighbour) return this.spliced([view, this.textOf(neighbour)], [neighbour, this.textOf(view)]);
    if (!this.isAlone) return this.inOwnRow(step);
    const other = blocks[blocks.indexOf(block) + step];
    if (!other) return undefined;
    return step < 0
      ? this.relocated(other.start, BREAK, BREAK)
      : this.relocated(other.end, BREAK, this.body[other.end + 1] === "\n" ? "" : "\n");
  }

  besidePrevious(): string | undefined {
    return this.previous && !this.isBesidePrevious ? this.relocated(this.previous.end, " ", "") : undefined;
  }

  inOwnRow(step: -1 | 1 = 1): string {
    return step < 0 ? this.relocated(this.block.start, "", BREAK) : this.relocated(this.block.end, BREAK, "");
  }

  private textOf({ start, end }: Span): string {
    return this.body.slice(start, end);
  }

  /** The view with the space that would be left over without it. */
  private gap(): Span {
    const { start, end } = this.view;
    const before = start - this.body.slice(0, start).trimEnd().length;
    const after = /^\s*/.exec(this.body.slice(end))![0].length;
    if (!this.isAlone) {
      const isFirst = start === this.block.start;
      return isFirst
        ? { start, end: end + after }
        : { start: Math.max(start - before, this.block.start), end };
    }
    return end + after === this.body.length ? { start: start - before, end } : { start, end: end + after };
  }

  private relocated(at: number, before: string, after: string): string {
    const isParted = at === 0 || this.body.slice(0, at).endsWith(BREAK);
    const text = `${before === BREAK && isParted ? "" : before}${this.textOf(this.view)}${after}`;
    return `${this.spliced([this.gap(), ""], [{ start: at, end: at }, text]).trimEnd()}\n`;
  }

  private spliced(...changes: [Span, string][]): string {
    return changes
      .sort(([a], [b]) => b.start - a.start || b.end - a.end)
      .reduce((body, [{ start, end }, text]) => body.slice(0, start) + text + body.slice(end), this.body);
  }
}
