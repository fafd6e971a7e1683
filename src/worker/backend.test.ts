import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { TIMED_OUT } from "../core/errors";
import { askedAt } from "../core/requests/asked";
import { deferred } from "../testing/deferred";
import { Backend } from "./backend";
import { CANCELLED } from "./cancelled";
import { LANES } from "./policy";

/** A worker whose tasks end only when the test says so. It has a table, `t`, and a view, `joined`. Anything else is left to SQL. */
class FakeThread {
  started = Promise.resolve();
  onEvent;
  holdsStore;
  opened = 0;
  isEnded = false;
  tasks = [];
  cancelled = [];
  answers = [];
  lookedUp = [];
  death = deferred();
  api = {
    open: (_spec, _bytes, holdsStore) => void ((this.holdsStore = holdsStore), this.opened++),
    allow() {},
    cancel: (id) => this.cancelled.push(this.tasks.find((task) => task.id === id).name),
    answer: (_id, rows) => this.answers.push(rows),
    run: (id, name, args) => {
      if (name !== "keeperOf") return new Promise((finish) => this.tasks.push({ id, name, finish }));
      const { table } = args[0].route;
      this.lookedUp.push(table);
      return Promise.resolve({ value: { t: "store", joined: "views" }[table] ?? "nobody" });
    },
  };

  get names() {
    return this.tasks.map(({ name }) => name);
  }

  whileAlive(work) {
    return Promise.race([work, this.death.promise]);
  }

  end() {
    this.isEnded = true;
    this.death.reject(new Error("it was ended"));
  }

  say(name, news) {
    this.onEvent({ ...news, task: this.tasks.findLast((task) => task.name === name).id });
  }

  finish(name, outcome = { value: name }) {
    this.tasks.findLast((task) => task.name === name).finish(outcome);
    return pass();
  }
}

const pass = (ms = 0) => vi.advanceTimersByTimeAsync(ms);
let threads, backend;

/** Starts a task. What it returns shows the outcome once there is one. */
async function start(name, address, options = {}) {
  const controller = new AbortController();
  const call = { outcome: undefined, cancel: () => (controller.abort(), pass()) };
  void backend
    .call(name, [askedAt(address)], { signal: controller.signal, ...options })
    .then((outcome) => (call.outcome = outcome));
  await pass();
  return call;
}

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubGlobal("navigator", { deviceMemory: 8 });
  threads = [];
  const databases = [
    { name: "small", blob: { size: 1e5 } },
    { name: "large", blob: { size: 1e8 } },
  ];
  const take = () => threads[threads.push(new FakeThread()) - 1];
  backend = new Backend({ databases, config: {} }, { take, warmUp() {} }, {});
});
afterEach(() => vi.useRealTimers().unstubAllGlobals());

describe("where a task runs", () => {
  test("the rows, the counts and the API each have a worker", async () => {
    for (const name of ["counts", "respond", "page"]) await start(name, "/small/t");
    expect(threads.map(({ names }) => names)).toEqual([["counts"], ["respond"], ["page"]]);
  });

  test("a page that is only read does not hold back the one that is shown", async () => {
    await start("page", "/small", { lane: "api" });
    await start("page", "/small/t");
    expect(threads.map(({ names }) => names)).toEqual([["page"], ["page"]]);
  });

  test("the API starts workers up to its limit, and then waits", async () => {
    for (let i = 0; i < 4; i++) await start("respond", "/small/t.json");
    expect(threads.map(({ tasks }) => tasks.length)).toEqual([1, 1, 1]);
    await threads[0].finish("respond");
    expect(threads.map(({ tasks }) => tasks.length)).toEqual([2, 1, 1]);
  });

  test("a large table's tasks share the store's worker, side by side", async () => {
    for (const name of ["counts", "respond", "page"]) await start(name, "/large/t");
    expect(threads).toMatchObject([{ holdsStore: true, names: ["counts", "respond", "page"] }]);
  });

  test.each(["/large/view", "/large/-/query?sql=select+1", "/large/t.csv?_stream=on"])(
    "%s, which may never pause, is kept from the store's worker",
    async (address) => {
      await start("respond", address);
      expect(threads.filter(({ tasks }) => tasks.length > 0)).toMatchObject([{ holdsStore: false }]);
    },
  );

  test("a view that SQLite must read has one worker for its answers, and its rows do not wait there", async () => {
    await start("page", "/large/t");
    for (const name of ["counts", "respond", "page"]) await start(name, "/large/joined");
    await start("page", "/large/joined?_group=a");
    expect(threads).toMatchObject([
      { holdsStore: true, names: ["page"] },
      { holdsStore: true, names: ["counts", "respond", "page"] },
      { holdsStore: false, names: ["page"] },
    ]);
  });

  test("a table is looked up once, and again after the databases change", async () => {
    await start("page", "/large/t");
    await start("counts", "/large/t");
    expect(threads).toMatchObject([{ lookedUp: ["t"], opened: 1 }]);
    backend.update({});
    await start("page", "/large/t");
    expect(threads).toMatchObject([{ lookedUp: ["t", "t"], opened: 2 }]);
  });

  test("the store's worker hands a risky statement to another", async () => {
    await start("page", "/large/t");
    threads[0].say("page", { event: "delegate", query: { sql: "select 1" } });
    await pass();
    await threads[1].finish("statement", { value: [[1n]] });
    expect(threads[0].answers).toEqual([{ value: [[1n]] }]);
  });
});

test("a lane runs one task at a time, by priority and then in the order asked", async () => {
  for (const name of ["position", "pictures", "counts", "suggestions", "columnKinds"])
    await start(name, "/small/t");
  const [side] = threads;
  expect(side.names).toEqual(["position"]);
  for (let i = 0; i < 4; i++) await side.finish(side.names.at(-1));
  expect(side.names).toEqual(["position", "counts", "columnKinds", "pictures", "suggestions"]);
});

describe("cancelling", () => {
  test("a task that is waiting never reaches the worker", async () => {
    await start("counts", "/small/t");
    const waiting = await start("position", "/small/t");
    await start("columnKinds", "/small/t");
    await waiting.cancel();
    expect(waiting.outcome).toEqual({ problem: CANCELLED });
    await threads[0].finish("counts");
    expect(threads[0].names).toEqual(["counts", "columnKinds"]);
  });

  test("a task that stops in time keeps its worker, and its late parts are dropped", async () => {
    const parts = [];
    const call = await start("counts", "/small/t", { onPart: (part) => parts.push(part) });
    threads[0].say("counts", { event: "part", part: "early" });
    await call.cancel();
    expect([call.outcome, threads[0].cancelled]).toEqual([{ problem: CANCELLED }, ["counts"]]);
    threads[0].say("counts", { event: "part", part: "late" });
    await pass(LANES.side.graceMs - 1);
    await threads[0].finish("counts");
    await pass(60_000);
    expect([parts, threads[0].isEnded]).toEqual([["early"], false]);
  });

  test("a task that does not stop loses its worker, and the next gets another", async () => {
    const stuck = await start("page", "/small/t");
    const next = await start("queryResult", "/small/t");
    await stuck.cancel();
    await pass(LANES.rows.graceMs);
    expect(threads).toMatchObject([{ isEnded: true }, { opened: 1, names: ["queryResult"] }]);
    await threads[1].finish("queryResult");
    expect(next.outcome).toEqual({ value: "queryResult" });
  });

  test("closing cancels every task, and starts no more workers", async () => {
    const calls = [await start("page", "/small/t"), await start("page", "/small/t")];
    backend.close();
    calls.push(await start("counts", "/large/t"));
    expect(calls.map(({ outcome }) => outcome)).toEqual(Array(3).fill({ problem: CANCELLED }));
    expect(threads).toMatchObject([{ isEnded: true }]);
  });
});

describe("restarting", () => {
  test("a task that is silent past its limit times out, and those beside it start again", async () => {
    const [bystander, stuck] = [await start("counts", "/large/t"), await start("page", "/large/t")];
    threads[0].say("counts", { event: "watch", limitMs: 100 });
    threads[0].say("page", { event: "watch", limitMs: 1000 });
    await pass(1000);
    expect(threads[0].isEnded).toBe(false);
    await pass(1000);
    expect(stuck.outcome).toEqual({ problem: TIMED_OUT });
    expect(threads).toMatchObject([{ isEnded: true }, { holdsStore: true, names: ["counts"] }]);
    await threads[1].finish("counts");
    expect(bystander.outcome).toEqual({ value: "counts" });
  });

  test("the time that a task waits for a download is not held against it", async () => {
    const call = await start("page", "/small/t");
    threads[0].say("page", { event: "watch", limitMs: 1000 });
    threads[0].say("page", { event: "waiting", waiting: true });
    await pass(60_000);
    expect(call.outcome).toBeUndefined();
    threads[0].say("page", { event: "waiting", waiting: false });
    await pass(2000);
    expect(call.outcome).toEqual({ problem: TIMED_OUT });
  });

  test("a worker that dies is reported, and replaced", async () => {
    const call = await start("page", "/small/t");
    threads[0].death.reject(new Error("out of memory"));
    await start("page", "/small/t");
    expect(call.outcome.problem.message).toContain("out of memory");
    expect(threads[1].names).toEqual(["page"]);
  });
});
