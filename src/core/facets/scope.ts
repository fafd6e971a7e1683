import { Analyst, type AnalystOptions } from "../analysis/analyst";
import { plainTerm } from "../analysis/terms";
import { straysOf } from "../fields/make";
import type { Column } from "../schema/table-info";
import type { Condition } from "../table/condition";
import type { Selection } from "../table/selection";

/** Some rows and their analyst, with the way to more rows or fewer. Facets of the same rows share one. */
export class Scope {
  readonly analyst: Analyst;

  constructor(
    readonly selection: Selection,
    readonly options: AnalystOptions = {},
  ) {
    this.analyst = new Analyst(selection, options);
  }

  with(...conditions: Condition[]): Scope {
    return this.under([...this.selection.conditions, ...conditions]);
  }

  /** Without some of the address's filters. What a plugin added unasked always stays. */
  without(isDropped: (key: string) => boolean): Scope {
    const { conditions } = this.selection;
    const kept = conditions.filter(({ pair }) => !pair || !isDropped(pair[0]));
    return kept.length === conditions.length ? this : this.under(kept);
  }

  /** Without any of the address's filters. */
  whole(): Scope {
    return this.without(() => true);
  }

  async nulls(column: Column): Promise<number> {
    const { rows } = await this.analyst.groups({
      by: [],
      measures: [{ aggregate: "count" }, { aggregate: "count", term: plainTerm(column) }],
      limit: 1,
    });
    return Number(rows[0]![0]) - Number(rows[0]![1]);
  }

  /** How many of those NULLs stand for cells that an import could not read, and kept in another column. */
  async setAside(column: Column): Promise<number> {
    const strays = straysOf(this.selection.table, column);
    return strays ? (await this.analyst.count()) - (await this.nulls(strays)) : 0;
  }

  private under(conditions: Condition[]): Scope {
    return new Scope({ ...this.selection, conditions }, this.options);
  }
}

/** A condition that no chip describes. `sql` has no parameters. */
export function hiddenCondition(
  sql: string,
  more?: Pick<Condition, "expression" | "column" | "pair">,
): Condition {
  return { sql, description: "", plainWords: "", pair: undefined, ...more };
}
