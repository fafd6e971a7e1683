import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { basename } from "node:path";
import { made } from "./inputs.js";

// The questions that lie one step aside from a table's own columns.

const PEOPLE = 300_000;
const STATES = 50;

/** A copy of a benchmark's table with a key to 300,000 people, a column of JSON, and two views. */
export function withCorners({ name, facets, amount, time }, database) {
  const script = `
    create table people (id integer primary key, name text, state text, age integer);
    with recursive n(i) as (select 1 union all select i + 1 from n where i < ${PEOPLE})
    insert into people select i, printf('Person %x', i * 48271), 'S' || (i * 7919 % 1009 % ${STATES}), 18 + i * 31 % 67 from n;
    alter table ${name} add column person_id integer references people (id);
    alter table ${name} add column details text;
    update ${name} set person_id = 1 + id * 48271 % 2147483647 % ${PEOPLE},
      details = json_object('app', 'v' || (id * 31 % 1013 % 8), 'wait', id * 7919 % 1800);
    create view projected as select id, ${facets}, ${amount}, ${time} from ${name} where ${amount} > 4;
    create view joined as
      select t.id, ${facets}, ${amount}, ${time}, state from ${name} as t join people on people.id = person_id;
    vacuum`;
  return made(`corners-${basename(database)}`, (path) => {
    copyFileSync(database, path);
    execFileSync("sqlite3", [path, script]);
  });
}

const tildeEncoded = (text) =>
  text.replace(/[^\w-]/g, (mark) => `~${mark.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);

/**
 * For each, the nth request after the database's path, the peers' statements, and what of the JSON must equal
 * the first value of the first. No filter is used twice.
 */
export function cornerQuestions({ name, category, facets, withFacets, amount, count, time }) {
  const above = (n) => [`${amount}__gt=${5.005 + n / 4}`, `${amount} > ${5.005 + n / 4}`];
  const facetSql = (value, from) =>
    `select ${value}, count(*) as n from ${from} and ${value} is not null group by 1 order by n desc, 1 limit 31`;
  const click = (path, from, added, values) => (n) => {
    const [filter, where] = above(n);
    const rows = `${from} where ${where}`;
    return [
      `/${path}.json?${filter}&${added}&_size=0&_extra=count`,
      [`select count(*) from ${rows}`, ...values.map((value) => facetSql(value, rows))],
      (json) => json.count,
    ];
  };
  const facetClick = (path, from = path) => click(path, from, withFacets, facets);
  const fieldClick = (field, value, from = name, added = "") =>
    click(name, from, `${added}_facet=${field}`, [value]);
  const summary =
    (path, from, field, value, figure = [amount, amount], added = "") =>
    (n) => {
      const [filter, where] = above(n);
      return [
        `/${path}.json?${filter}&${added}_group=${field}&_agg=count&_agg=avg:${figure[0]}`,
        [`select count(*), ${value}, avg(${figure[1]}) from ${from} where ${where} group by 2 order by 2`],
        (json) => json.rows[0].count,
      ];
    };
  const query = `select id, ${facets}, ${amount} from ${name} where ${count} > 1`;
  const joined = `${name} left join people on people.id = person_id`;
  const added = (formula) => `_add=${encodeURIComponent(`f=${formula}`)}&`;
  const [product, chosen] = [`${amount} * ${count}`, `iif(${count} > 2, round(${amount} / ${count}), 0)`];
  const month = `strftime('%Y-%m', ${time})`;
  const ofCategory = (path, ...more) => summary(path, path, category.name, category.name, ...more);
  return {
    tableClick: facetClick(name),
    viewClick: facetClick("projected"),
    joinClick: facetClick("joined"),
    resultClick: facetClick(`-/result/${tildeEncoded(query)}`, `(${query})`),
    tableSummary: ofCategory(name),
    viewSummary: ofCategory("projected"),
    joinSummary: ofCategory("joined"),
    keySummary: summary(name, joined, "person_id.state", "state"),
    arithmetic: ofCategory(name, ["f", product], added(product)),
    functions: ofCategory(name, ["f", chosen], added(chosen)),
    formulaClick: fieldClick("f:by100", `floor(${product} / 100)`, name, added(product)),
    // DuckDB-Wasm would have to download its JSON extension. Cutting the value out by its place is only quicker.
    nestedClick: fieldClick("details.app", "substr(details, 9, 2)"),
    linkedClick: fieldClick("person_id.state", "state", joined),
    periodClick: fieldClick(`${time}:month`, month),
    pivot(n) {
      const [filter, where] = above(n);
      const first = category.values.toSorted()[0];
      return [
        `/${name}.json?${filter}&_group=${time}:month&_pivot=${category.name}&_shape=arrays`,
        [
          `select count(*), ${month}, ${category.name} from ${name} where ${where} group by 2, 3 order by 2, 3 != '${first}'`,
        ],
        (json) => json.rows[0][1],
      ];
    },
  };
}
