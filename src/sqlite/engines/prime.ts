import { Handle } from "../statements/handle";
import type { Engine } from "./engine";

/** The browser compiles each of SQLite's functions when it first runs. This runs those that any first page needs. */
export function prime(engine: Engine): void {
  const db = engine.open(":memory:");
  new Handle(engine, db).exec(`pragma cache_size = 10;
    select t.name, json_group_array(c.name order by c.cid) from sqlite_master as t join pragma_table_xinfo('sqlite_master') as c
    group by 1 order by 1 collate nocase limit 1`);
  engine.api.close_v2(db);
}
