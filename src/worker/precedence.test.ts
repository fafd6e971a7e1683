import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { deferred } from "../testing/deferred";
import { LONGEST_WAIT_MS, Precedence } from "./precedence";

let precedence, turns;
const pass = (ms = 0) => vi.advanceTimersByTimeAsync(ms);
const askForTurn = (priority) => void precedence.turn(priority).then(() => turns.push(priority));
function begin(priority) {
  const task = deferred();
  precedence.during(priority, () => task.promise).catch(() => undefined);
  return task;
}

beforeEach(() => {
  vi.useFakeTimers();
  [precedence, turns] = [new Precedence(), []];
});
afterEach(() => vi.useRealTimers());

test("spare work waits until the last pressing task has ended, in whatever way", async () => {
  const [first, second] = [begin("pressing"), begin("pressing")];
  ["spare", "normal"].forEach(askForTurn);
  first.resolve();
  await pass(1);
  expect(turns).toEqual(["normal"]);
  second.reject(new Error("cancelled"));
  await pass(1);
  expect(turns).toEqual(["normal", "spare"]);
});

test("it does not wait for a normal task", async () => {
  begin("normal");
  askForTurn("spare");
  await pass();
  expect(turns).toEqual(["spare"]);
});

test("it gets a turn now and then behind a task that does not end", async () => {
  begin("pressing");
  askForTurn("spare");
  await pass(LONGEST_WAIT_MS - 1);
  expect(turns).toEqual([]);
  await pass(1);
  expect(turns).toEqual(["spare"]);
});
