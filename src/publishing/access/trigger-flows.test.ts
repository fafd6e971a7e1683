import { expect, test } from "vitest";
import { allFedFromPrivate } from "./trigger-flows";

const on = (owner: string, body: string, when = "") => ({
  owner,
  sql: `create trigger begin insert on ${owner} ${when} begin ${body}; end`,
});
const fedBy = (...triggers: ReturnType<typeof on>[]): string[] => [
  ...allFedFromPrivate(triggers, new Set(["inbox"]), (name) => name.toLowerCase() === "pay"),
];

test.each([
  "insert into log select amount from pay",
  'INSERT OR REPLACE INTO "Log" values ((select max(amount) from main.[PAY]))',
  "replace into log select 1 from visits v join 'pay' using (who)",
  "insert into log select 1 from visits, pay",
  "insert into log select 1 from (pay)",
  "insert into log select new.who in pay",
  "update or ignore log set a = (select amount from pay)",
  "update log set a = amount from pay where 1",
  "insert into log values (1) on conflict do update set a = (select amount from pay)",
  "insert into other values (';'); insert into log select case when 1 then amount end from pay",
])("%s carries private data", (body) => expect(fedBy(on("visits", body))).toEqual(["log"]));

test.each([
  "insert into pay values (new.who); update visits set seen = 1",
  "insert into log (pay) values (new.pay)",
  "insert into log select v.pay from visits v where v.pay > 0",
  "select raise(abort, 'no') from pay; insert into log values (new.who)",
  "delete from pay where who = new.who; insert into log values (1) -- from pay\n",
])("%s does not", (body) => expect(fedBy(on("visits", body))).toEqual([]));

test("all that a trigger writes is private when its table or its condition is", () => {
  expect(fedBy(on("PAY", "insert into log values (1)"))).toEqual(["log"]);
  expect(fedBy(on("visits", "insert into log values (1)", "when new.who in (select who from pay)"))).toEqual([
    "log",
  ]);
});

test("what is written to a view is followed", () => {
  const triggers = [
    on("inbox", "insert into log values (new.a)"),
    on("pay", "insert into inbox values (new.amount)"),
  ];
  expect(fedBy(...triggers)).toEqual(["inbox", "log"]);
});
