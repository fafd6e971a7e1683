import { foldName } from "../../common/fold-name";
import { Href } from "../../core/addresses/href";

/** The order of a table's columns and which are hidden, as `_col` and `_nocol` have them. */
export class Arrangement {
  /** Every column, hidden or not. */
  readonly order: string[];
  readonly hidden: ReadonlySet<string>;

  /**
   * @param keys These are never hidden, and come first in any order that an address gives.
   * @param unlisted The fields that only `_col` puts in view.
   */
  constructor(
    private readonly href: Href,
    private readonly all: string[],
    readonly keys: string[],
    private readonly unlisted: string[] = [],
  ) {
    const byFolded = new Map(all.map((name) => [foldName(name), name]));
    const named = (argument: string): string[] =>
      href.getAll(argument).flatMap((name) => byFolded.get(foldName(name)) ?? []);
    const [wanted, unwanted] = [named("_col"), new Set(named("_nocol"))];
    const listed = new Set(wanted.length > 0 ? [...keys, ...wanted] : all);
    this.order = [...new Set([...listed, ...all])];
    this.hidden = new Set(all.filter((name) => !listed.has(name) || unwanted.has(name)));
  }

  get isAsDefined(): boolean {
    return this.href.get("_col") === undefined && this.hidden.size === 0;
  }

  /** The columns that can be moved, in their order. */
  get movable(): string[] {
    return this.order.filter((name) => !this.keys.includes(name));
  }

  showing(names: string[]): Href {
    return this.written(
      this.order,
      [...this.hidden].filter((name) => !names.includes(name)),
    );
  }

  /** A table must show something, so the first column stays if no other would. */
  hiding(names: string[]): Href {
    const hidden = this.movable.filter((name) => this.hidden.has(name) || names.includes(name));
    const last =
      hidden.length === this.all.length ? hidden.find((name) => !this.hidden.has(name)) : undefined;
    return this.written(
      this.order,
      hidden.filter((name) => name !== last),
    );
  }

  /** Puts a column where another is now. */
  moving(name: string, to: string): Href {
    const order = this.movable.filter((other) => other !== name);
    order.splice(Math.max(0, this.movable.indexOf(to)), 0, name);
    return this.written(order, [...this.hidden]);
  }

  reset(): Href {
    return this.written(this.all, []);
  }

  private written(order: string[], hidden: string[]): Href {
    const [moved, defined] = [order, this.all].map((names) =>
      names.filter((name) => !this.keys.includes(name)),
    );
    const isMoved = moved!.some((name, i) => name !== defined![i]);
    const rest = this.unlisted.reduce(
      (href, name) => href.add("_add", name),
      this.href.without("_col", "_nocol"),
    );
    // A hidden column keeps its place in the order, to come back to.
    const pairs = [
      ...(isMoved ? moved! : []).map((name) => ["_col", name] as const),
      ...hidden.map((name) => ["_nocol", name] as const),
    ];
    return new Href(rest.path, [...rest.pairs, ...pairs]);
  }
}
