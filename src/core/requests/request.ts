import type { Budget } from "../../sqlite/budget";
import { LONGEST_TIME_LIMIT_MS } from "../config/settings";
import type { Database } from "../databases/database";
import { RequestError } from "../errors";
import type { Addenda, Asked } from "./asked";
import { Href } from "../addresses/href";
import type { Instance } from "../databases/instance";
import { startBudget, type Job } from "./job";
import type { Route } from "../addresses/routes";

/** One address, being answered. */
export class Request {
  readonly href: Href;
  readonly route: Route;
  readonly addenda: Addenda;

  constructor(
    readonly instance: Instance,
    { path, pairs, route, addenda = {} }: Asked,
    readonly job: Job,
  ) {
    this.href = withFormFieldsApplied(new Href(path, pairs));
    this.addenda = addenda;
    if (!route) throw new RequestError(`Page not found: ${this.href.path}`, 404);
    this.route = route;
  }

  get database(): Database {
    return this.instance.database(this.route.database ?? "");
  }

  /** Starts the clock for one query. The address's `_timelimit` replaces the setting. */
  budget(limitMs = this.instance.settings.sql_time_limit_ms, bytes?: number): Budget {
    const asked = this.href.get("_timelimit");
    if (asked && !/^\d+$/.test(asked)) throw new RequestError("_timelimit must be a number of milliseconds.");
    return startBudget(this.job, Math.min(Number(asked) || limitMs, LONGEST_TIME_LIMIT_MS), bytes);
  }

  /** Throws unless the actor may take the action on what the path names. */
  assertAllowed(action: string): void {
    const { database, table } = this.route;
    // Datasette Lite's encoding gives a database a second name, which must not be a way round its rules.
    const name = this.instance.find(database ?? "")?.name ?? database;
    this.instance.permissions.assert(action, { database: name, table });
  }
}

/** Datasette's filter form sends `_filter_column` and the like, and links made from it are about. */
function withFormFieldsApplied(href: Href): Href {
  let applied = href.keeping(([key]) => !/^_filter_(column|op|value)(_\d+)?$/.test(key));
  for (const [key, column] of href.pairs) {
    const suffix = /^_filter_column((?:_\d+)?)$/.exec(key)?.[1];
    if (suffix === undefined || !column) continue;
    const [operator, fixedValue] = (href.get(`_filter_op${suffix}`) || "exact").split("__");
    applied = applied.add(`${column}__${operator}`, fixedValue ?? href.get(`_filter_value${suffix}`) ?? "");
  }
  const sort = applied.get("_sort");
  if (!sort || applied.get("_sort_by_desc") === undefined) return applied;
  return applied.without("_sort", "_sort_by_desc").set("_sort_desc", sort);
}
