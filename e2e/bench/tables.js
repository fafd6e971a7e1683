import { articlesDatabase, csvOf, tripsDatabase } from "./inputs.js";
import { MILLION } from "./report.js";

function described(table) {
  const { name, facets } = table;
  const facetSql = (column, where) =>
    `select ${column}, count(*) as n from ${name} where ${where} and ${column} is not null group by 1 order by n desc, 1 limit 31`;
  return {
    ...table,
    csv: () => csvOf(table.database(), name),
    withFacets: facets.map((column) => `_facet=${column}`).join("&"),
    /** The count and the four facets, as Datasette would ask for them. */
    summarySql: (where) => [
      `select count(*) from ${name} where ${where}`,
      ...facets.map((column) => facetSql(column, where)),
    ],
  };
}

/** Narrow, with no gaps. `category` has a few values, `amount` thousands, and `time` and `text` hardly repeat. */
export const TRIPS = described({
  name: "trips",
  database: () => tripsDatabase(MILLION),
  facets: ["vendor_id", "borough", "payment", "passengers"],
  filter: { query: "passengers__gt=2", where: "passengers > 2" },
  category: { name: "borough", values: ["North", "South", "East", "West", "Harbour", "Old Town", "Airport"] },
  second: { name: "payment", value: "cash" },
  amount: "fare",
  count: "passengers",
  time: "started",
  searched: ["started", "borough", "payment", "tags", "note"],
});

/** Wide and mostly text, some of which overflows its page, with gaps in its rowids. */
export const ARTICLES = described({
  name: "articles",
  database: articlesDatabase,
  facets: ["section", "language", "status", "author"],
  filter: { query: "words__gt=300", where: "words > 300" },
  category: {
    name: "section",
    values: ["World", "Politics", "Business", "Science", "Sport", "Culture", "Local news"],
  },
  second: { name: "status", value: "draft" },
  amount: "score",
  count: "revision",
  time: "published",
  searched: [
    "slug",
    "title",
    "summary",
    "body",
    "section",
    "language",
    "status",
    "author",
    "published",
    "url",
    "keywords",
  ],
});
