import { expect, test } from "vitest";
import { askingAhead } from "./ask-ahead";

/** Rows that answer with their own name, and note each question. */
function rowsCalled(name, log) {
  const summary = async ({ limit }) => {
    log.push(`${name} ${limit}`);
    if (name === "second" && limit === 2) throw new Error("Not wanted after all");
    return `${name} ${limit}`;
  };
  return { summary };
}

test("the last chart's questions are asked of the new rows at once, and only an equal one takes their answer", async () => {
  const [asked, log] = [new Map(), []];
  const first = askingAhead(rowsCalled("first", log), asked);
  await Promise.all([first.summary({ limit: 1 }), first.summary({ limit: 2 })]);

  const second = askingAhead(rowsCalled("second", log), asked);
  expect(log.splice(0)).toEqual(["first 1", "first 2", "second 1", "second 2"]);
  expect([await second.summary({ limit: 1 }), await second.summary({ limit: 3 })]).toEqual([
    "second 1",
    "second 3",
  ]);
  expect(log.splice(0)).toEqual(["second 3"]);

  askingAhead(rowsCalled("third", log), asked);
  expect(log).toEqual(["third 1", "third 3"]);
});
