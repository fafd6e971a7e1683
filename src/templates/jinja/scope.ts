import type { Value } from "./python/values";
import type { Run } from "./run";

/** A compiled expression. */
export type Expression = (scope: Scope) => Value | Promise<Value>;
/** A compiled part of a template. It writes to `output`, and may end a turn of the loop around it. */
export type Statement = (scope: Scope, output: string[]) => void | Promise<"break" | "continue" | void>;

export interface Template {
  body: Statement;
  blocks: Map<string, Statement>;
}

/** What a template shares with those that it extends. One that is included or imported has its own. */
export interface Layout {
  run: Run;
  /** The first of these templates that exists. It throws if that has a mistake. */
  find(names: string[]): Template | undefined;
  /** The versions of each block, from the one that is drawn to the one in the base template. */
  blocks: Map<string, Statement[]>;
  /** What `{% extends %}` named, until its turn comes. */
  parent?: Template;
}

/** The names that are set in a template, a block, a macro or one turn of a loop. */
export class Scope {
  readonly names = new Map<string, Value>();
  readonly run: Run;
  /** The scope of the template's outermost level, which is all that a block can see. */
  readonly top: Scope;

  constructor(
    readonly layout: Layout,
    private readonly outer?: Scope,
  ) {
    this.run = layout.run;
    this.top = outer?.layout === layout ? outer.top : this;
  }

  inner(): Scope {
    return new Scope(this.layout, this);
  }

  get(name: string): Value | Promise<Value> {
    if (this.names.has(name)) return this.names.get(name)!;
    return this.outer ? this.outer.get(name) : this.run.variable(name);
  }

  /** What a statement writes here. */
  async capture(statement: Statement): Promise<string> {
    const output: string[] = [];
    await statement(this, output);
    return output.join("");
  }
}
