import { gzipSync } from "node:zlib";
import { buildDatabase, expect, test } from "./support/test.js";

const ROWS = 60_000;
const version = async (word) =>
  Buffer.from(
    await buildDatabase(`create table t (id integer primary key, kind, word, pad); pragma user_version = ${word.length};
      with recursive n(i) as (select 1 union all select i + 1 from n where i < ${ROWS})
      insert into t select i, i % 3, '${word.slice(0, 3)}', hex(randomblob(40)) from n`),
  );
// Built by the first test that a worker runs, so that listing the tests does not pay for it.
let before;
const CORS = { "access-control-allow-origin": "*" };
const LAST_ROW = `/big/t.json?id=${ROWS}&_shape=array`;
const rangeOf = (request) =>
  /bytes=(\d+)-(\d+)/
    .exec(request.headers.range ?? "")
    ?.slice(1)
    .map(Number);

test.beforeEach(async ({ host, other }) => {
  before ??= await version("old");
  host.put("loupe.json", { settings: { max_whole_download_mb: 1 } });
  for (const one of [host, other]) one.put("big.db", before);
  other.headers = CORS;
});

test("the first view of a large file costs under 1 MB, and the rest is there for the asking", async ({
  app,
  page,
  host,
}) => {
  await app.open("?url=big.db#/big/t");
  await expect(app.rows).toHaveCount(100);
  await expect(app.count).toContainText("Needs the whole file");
  await page.locator(".suggested-facets").getByRole("link", { name: "kind" }).waitFor();
  expect(host.bytesSentOf("big.db")).toBeLessThan(1e6);
  await expect(page.locator(".remote-status")).toContainText(/\d+ KB fetched of 5.\d MB/);

  await app.go("/big/t?_facet=kind");
  await expect(page.locator(".facet-info")).toContainText("Needs the whole file");
  expect(host.bytesSentOf("big.db")).toBeLessThan(before.length / 2);
  await app.button("Download all").click();
  await expect(app.count).toHaveText("60,000 rows");
  const sent = host.bytesSentOf("big.db");
  await app.reload();
  await expect(page.locator(".facet-info")).toContainText("20,000");
  expect(host.bytesSentOf("big.db")).toBe(sent);
});

test("a scan reads ahead", async ({ app, host }) => {
  await app.open("?url=big.db#/-/versions");
  expect(await app.json("/big.json?sql=select+sum(kind)+from+t&_shape=arrayfirst")).toEqual([ROWS]);
  expect(host.requestsFor("big.db").length).toBeLessThan(30);
});

/** Serves the file once for each fault, under a name of its own, and opens them all. */
async function openWithFaults(app, other, faults) {
  const files = Object.entries(faults).map(([fault, intercept], i) => ({
    fault,
    intercept,
    name: `big${i}`,
  }));
  other.intercept = (request, response, asked) =>
    files.find(({ name }) => asked === `${name}.db`)?.intercept(request, response);
  await app.open(
    `?${files.map(({ name }) => `url=${other.put(`${name}.db`, before)}`).join("&")}#/-/versions`,
  );
  return files;
}

const RANGED_HOSTS = {
  "hides Content-Range and ETag": () => false,
  "gives a gzipped length to HEAD": (request, response) =>
    request.method === "HEAD" &&
    response.writeHead(200, { "content-length": 99, "content-encoding": "gzip" }).end(),
  "gives no length to HEAD": (request, response) =>
    request.method === "HEAD" && response.writeHead(200).end(),
  "refuses a preflight": (request, response) => request.method === "OPTIONS" && response.writeHead(403).end(),
};

test("a host that says little of a file is still read by range", async ({ app, other }) => {
  const files = await openWithFaults(app, other, RANGED_HOSTS);
  const { databases } = await app.json("/-/databases.json");
  for (const { fault, name } of files)
    await test.step(`it ${fault}`, async () => {
      expect(await app.json(LAST_ROW.replace("big", name))).toMatchObject([{ word: "old" }]);
      expect(databases.find((one) => one.name === name).size).toBe(before.length);
      expect(other.bytesSentOf(`${name}.db`)).toBeLessThan(1e6);
    });
});

let zipped;
const WHOLE_HOSTS = {
  "ignores Range": (request) => void delete request.headers.range,
  "drops any request that has a Range": (request) => Boolean(rangeOf(request) && request.socket.destroy()),
  "serves ranges of the compressed file": (request, response) => {
    zipped ??= gzipSync(before, { level: 1 });
    const [start, end] = rangeOf(request) ?? [0, zipped.length - 1];
    if (start >= zipped.length) return response.writeHead(416).end();
    const range = rangeOf(request) && { "content-range": `bytes ${start}-${end}/${zipped.length}` };
    return response
      .writeHead(range ? 206 : 200, { "content-encoding": "gzip", ...range })
      .end(zipped.subarray(start, end + 1));
  },
};

test("from a host whose ranges are no use, the file is downloaded whole", async ({ app, page, other }) => {
  const files = await openWithFaults(app, other, WHOLE_HOSTS);
  for (const [i, { fault, name }] of files.entries())
    await test.step(`it ${fault}`, async () => {
      // The number of rows tells each page from the one before it.
      await app.go(`/${name}/t?_size=${i + 1}`);
      await expect(app.rows).toHaveCount(i + 1);
      await expect(app.count).toHaveText("60,000 rows");
      await expect(page.locator(".remote-status")).toHaveCount(0);
    });
});

for (const where of ["host", "other"]) {
  test(`a file that changes between ranges is never mixed (${where === "host" ? "with" : "without"} an ETag)`, async ({
    app,
    page,
    host,
    other,
  }) => {
    const source = { host, other }[where];
    const words = "/big.json?sql=select+distinct+word+from+t+where+id+in+(1,30000,60000)&_shape=arrayfirst";
    // The page must be idle, or one of its own reads could meet the change before this test's does.
    await app.open(`?url=${source.url}big.db#/big/t?_size=3&_nocount=1&_nosuggest=1`);
    await expect(app.column("word").first()).toHaveText("old");
    await expect(app.count).toHaveAttribute("aria-busy", "false");
    expect(await app.json("/big/t/1.json")).toMatchObject({ rows: [{ word: "old" }] });
    source.put("big.db", await version("newer"));
    expect(await app.json(words)).toMatchObject({ ok: false, error: expect.stringContaining("changed") });
    await expect(page.getByText("The file changed on its host")).toBeVisible();
    await expect(app.column("word").first()).toHaveText("new");
    expect(await app.json(words)).toEqual(["new"]);
  });
}

test("a failure that may pass is retried, and another is reported", async ({ app, host }) => {
  const busy = (request, response) => response.writeHead(503).end();
  const cut = (request, response) => {
    response.writeHead(rangeOf(request) ? 206 : 200, { "content-length": 16384 });
    return response.write(before.subarray(0, 200), () => request.socket.destroy()) !== null;
  };
  let failures = [];
  host.intercept = (request, response, name) => /\.db$/.test(name) && failures.shift()?.(request, response);
  await app.open("?url=big.db#/-/versions");
  failures = [busy, cut];
  expect(await app.json(LAST_ROW)).toHaveLength(1);
  failures = Array(99).fill((request, response) => response.writeHead(400).end());
  expect((await app.json("/big/t/30000.json")).error).toContain("answered 400");

  // One try at a download is two requests: the look at its start, and the whole.
  failures = [busy, cut, cut];
  await app.open("?url=museum.db#/museum/themes");
  await expect(app.rows).toHaveCount(3);
});

test("a large file from a host that ignores Range is downloaded only when the visitor says so", async ({
  app,
  page,
  host,
}) => {
  let isAgreed = false;
  host.intercept = (request, response, name) =>
    name === "big.db" &&
    (isAgreed
      ? response.end(before)
      : (response.writeHead(200, { "content-length": 80e6 }).write(before), true));
  await page.goto(`${host.url}?url=big.db#/big/t`);
  await app.button("Download 80 MB").waitFor();
  await app.button("Cancel").click();
  await expect(app.button("Download 80 MB")).toHaveCount(0);
  await app.button("Try again").click();
  await app.button("Download 80 MB").waitFor();
  isAgreed = true;
  await app.button("Download 80 MB").click();
  await expect(app.count).toHaveText("60,000 rows");
});
