import { foldName } from "../../common/fold-name";
import { own } from "../config/lookup";
import type { Config } from "../config/schema";
import { RequestError } from "../errors";
import { matchesAllow, type Actor, type Allow } from "./allow";

/** Empty for the instance. `table` is also a view or a canned query. */
export interface Resource {
  database?: string;
  table?: string;
}

interface ActionDefinition {
  on: "instance" | "database" | "table" | "query";
  help: string;
  /** An action that must be allowed as well. */
  needs?: string;
}

export const ACTIONS: Record<string, ActionDefinition> = {
  "view-instance": { on: "instance", help: "See the home page and the pages under `/-/`." },
  "view-database": { on: "database", help: "See a database's page." },
  "view-database-download": { on: "database", help: "Download a database.", needs: "view-database" },
  "view-table": { on: "table", help: "See a table or view." },
  "view-query": { on: "query", help: "See and run a canned query, even one that writes." },
  "execute-sql": { on: "database", help: "Run arbitrary SQL, or use `_where`.", needs: "view-database" },
  "insert-row": { on: "table", help: "Add rows.", needs: "view-table" },
  "update-row": { on: "table", help: "Change rows.", needs: "view-table" },
  "delete-row": { on: "table", help: "Delete rows.", needs: "view-table" },
  "create-table": { on: "database", help: "Create a table.", needs: "view-database" },
  "alter-table": { on: "table", help: "Add columns, or build a search index.", needs: "view-table" },
  "drop-table": { on: "table", help: "Drop a table.", needs: "view-table" },
  enrichments: { on: "table", help: "Run enrichments.", needs: "update-row" },
};

export interface Rules {
  allow?: Allow;
  allow_sql?: Allow;
  permissions?: Record<string, Allow>;
}

/** What plugins said, by `decisionKey`. It comes before any rule. */
export type Decisions = ReadonlyMap<string, boolean>;

export function decisionKey(isAnonymous: boolean, action: string, { database, table }: Resource): string {
  return JSON.stringify([isAnonymous, action, database, table]);
}

/** The part of a resource that an action is about. */
export function scopeOf(action: string, { database, table }: Resource): Resource {
  const on = own(ACTIONS, action)?.on ?? "table";
  return on === "instance" ? {} : on === "database" ? { database } : { database, table };
}

/** What one actor may do. */
export class Permissions {
  constructor(
    private readonly config: Config,
    readonly actor: Actor = null,
    private readonly decisions: Decisions = new Map(),
  ) {}

  allows(action: string, resource: Resource = {}, byDefault = true): boolean {
    const scope = scopeOf(action, resource);
    const needs = own(ACTIONS, action)?.needs;
    if (needs && !this.allows(needs, scope)) return false;
    const decided = this.decisions.get(decisionKey(this.actor === null, action, scope));
    if (decided !== undefined) return decided;
    // As in Datasette 1.0, the most specific level that has a rule decides.
    for (const level of this.levels(action, scope)) {
      const shorthand = action.startsWith("view-")
        ? level.allow
        : action === "execute-sql"
          ? level.allow_sql
          : undefined;
      const rules = [shorthand, own(level.permissions, action)].filter((rule) => rule !== undefined);
      if (rules.length > 0) return rules.every((rule) => matchesAllow(this.actor, rule));
    }
    return action === "execute-sql" ? (this.config.settings?.default_allow_sql ?? true) : byDefault;
  }

  /** Whether it takes signing in. */
  isPrivate(action: string, resource: Resource = {}): boolean {
    return (
      this.actor !== null && !new Permissions(this.config, null, this.decisions).allows(action, resource)
    );
  }

  assert(action: string, resource: Resource = {}): void {
    if (this.allows(action, resource)) return;
    const { database, table } = scopeOf(action, resource);
    const where = database === undefined ? "this site" : [database, table].filter(Boolean).join("/");
    const wayOut = this.actor ? "Ask the site's owner." : "If you have a token, sign in.";
    throw new RequestError(`Permission denied: you may not ${action} on ${where}. ${wayOut}`, 403);
  }

  private levels(action: string, { database, table }: Resource): Rules[] {
    const databaseConfig = database === undefined ? undefined : own(this.config.databases, database);
    const children: Record<string, Rules> | undefined =
      action === "view-query" ? databaseConfig?.queries : databaseConfig?.tables;
    // SQLite finds a table whatever its case, so a rule must too.
    const name =
      table !== undefined && Object.keys(children ?? {}).find((one) => foldName(one) === foldName(table));
    const child =
      table === undefined ? undefined : (own(children, table) ?? (name ? own(children, name) : undefined));
    return [child, databaseConfig, this.config].filter((level) => level !== undefined);
  }
}
