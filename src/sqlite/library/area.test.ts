import { expect, test } from "vitest";
import { buildDatabase, connect } from "../../testing/databases";

const connection = connect(await buildDatabase("create table t (a)"));
const line = `'{"type": "LineString", "coordinates": [[-20, 5], [20, 6]]}'`;

test.each([
  ["'51.5,-0.1', -1, 51, 0, 52", 1n],
  ["'51.5,-0.1', 0, 51, 1, 52", 0n],
  ["'-17', -179.5, 170, -20, 190, -10", 1n],
  ["-17, 169, 170, -20, 190, -10", 0n],
  [`${line}, -1, 0, 1, 10`, 1n],
  [`${line}, -1, 7, 1, 10`, 0n],
  ["'', '', -1, -1, 1, 1", null],
  ["x'00', -1, -1, 1, 1", null],
])("in_area(%s)", async (args, wanted) => {
  expect(await connection.all({ sql: `select in_area(${args})` })).toEqual([[wanted]]);
});
