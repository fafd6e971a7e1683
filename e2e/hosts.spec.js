import { cpSync } from "node:fs";
import { Host } from "./support/host.js";
import { test, Workspace } from "./support/cli.js";
import { likeCloudflarePages, likeGitHubPages, likeS3 } from "./support/real-hosts.js";
import { buildDatabase, expect } from "./support/test.js";

const ROWS = 30_000;
const saying = async (word) =>
  Buffer.from(
    await buildDatabase(`create table t (id integer primary key, word, pad);
      with recursive n(i) as (select 1 union all select i + 1 from n where i < ${ROWS})
      insert into t select i, '${word}', printf('%090d', i) from n`),
  );
const [before, after] = [await saying("old"), await saying("new")];
const BY_RANGE = { settings: { max_whole_download_mb: 1 } };
const wordsAt = (...ids) => `/big.json?sql=select+word+from+t+where+id+in+(${ids})&_shape=arrayfirst`;
const partsOf = (host) => host.log.filter(({ name }) => name.startsWith("-/parts"));

async function publish(cli, bytes) {
  cli.write({ "big.db": bytes, "c.json": BY_RANGE });
  const published = await cli.run("publish", "big.db", "-c", "c.json", "--part-size", "1", "-o", "out");
  expect(published).toMatchObject({ code: 0 });
}

// In one worker, so that the site is published once.
test.describe.configure({ mode: "default" });

let site;
// eslint-disable-next-line no-empty-pattern
test.beforeAll(({}, info) => publish((site = new Workspace(info.outputPath("site"))), before));

const copySite = (cli) => cpSync(site.path("out"), cli.path("out"), { recursive: true });

test("a deploy that changes every ETag is no change to a part", async ({ app, page, cli }) => {
  copySite(cli);
  const host = await cli.host("out");
  const deployAgain = likeGitHubPages(host);
  await app.open(`${host.url}#/-/versions`);
  expect(await app.json(wordsAt(5000, 15_000, 25_000))).toEqual(["old", "old", "old"]);
  deployAgain();
  await app.reload();
  expect(await app.json(wordsAt(7000, 17_000, 27_000))).toEqual(["old", "old", "old"]);
  expect(partsOf(host).filter(({ status }) => status !== 206)).toEqual([]);

  // Parts on another origin can still be sent whole. Each is then used, and fetched only once.
  const store = await Host.start(cli.path("out"));
  store.headers = { "access-control-allow-origin": "*" };
  const deployStoreAgain = likeGitHubPages(store);
  host.put(
    "loupe.json",
    String(cli.read("out").get("loupe.json")).replaceAll('"-/parts', `"${store.url}-/parts`),
  );
  await app.reload();
  await app.json(wordsAt(3000, 13_000, 23_000));
  deployStoreAgain();
  expect(await app.json(wordsAt(11_000, 12_000, 16_000))).toEqual(["old", "old", "old"]);
  const sentWhole = partsOf(store).flatMap(({ status, name }) => (status === 200 ? [name] : []));
  expect(sentWhole).toEqual([...new Set(sentWhole)]);
  await expect(page.getByText("changed on its host")).toHaveCount(0);
  await store.stop();
});

test("a part that S3 refuses has been removed, and the page moves to the new site", async ({
  app,
  page,
  cli,
}) => {
  copySite(cli);
  const host = await cli.host("out");
  likeS3(host);
  await app.open(`${host.url}#/-/versions`);
  await publish(cli, after);
  await app.go("/big/t?id=20000");
  await expect(app.column("word")).toHaveText("new");
  await expect(page.getByText("changed on its host")).toBeVisible();
});

test("a part that is missing from the start is named, and no change is claimed", async ({
  app,
  page,
  cli,
}) => {
  copySite(cli);
  const site = String(cli.read("out").get("loupe.json"));
  const { parts } = JSON.parse(site).manifest.databases[0];
  cli.write({ "out/loupe.json": site.replace(parts[2], "-/parts/absent.bin") });
  for (const behave of [likeS3, likeCloudflarePages]) {
    const host = await cli.host("out");
    behave(host);
    await app.open(`${host.url}#/big/t?id=25000`);
    await expect(app.alert.first()).toContainText(/not uploaded whole.*absent.bin/);
    await expect(page.getByText("This is the new version")).toHaveCount(0);
  }
});

test.describe("in WAL mode, from a host that shows no validator", () => {
  // Such a write leaves the size and the start of the file as they were.
  const first = Buffer.from(before).fill(2, 18, 20);
  const second = Buffer.from(first);
  second.write("new", second.lastIndexOf(`old${String(ROWS).padStart(90, "0")}`));

  test.beforeEach(({ other }) => {
    other.headers = { "access-control-allow-origin": "*" };
    other.put("big.db", first);
  });

  test("a small file is fetched again", async ({ app, other }) => {
    await app.open(`?url=${other.url}big.db#/-/versions`);
    other.put("big.db", second);
    await app.reload();
    expect(await app.json(wordsAt(ROWS))).toEqual(["new"]);
  });

  test("a large one is never read by range, and its stored copy has a notice", async ({
    app,
    page,
    host,
    other,
  }) => {
    host.put("loupe.json", BY_RANGE);
    await app.open(`?url=${other.url}big.db#/big/t?id=${ROWS}`);
    other.put("big.db", second);
    expect(await app.json(wordsAt(1, ROWS))).toEqual(["old", "old"]);
    await app.reload();
    await expect(page.getByText("It may be out of date")).toBeVisible();
    await app.button("Download it again").click();
    await expect(app.column("word")).toHaveText("new");
    await expect(page.getByText("It may be out of date")).toHaveCount(0);
  });
});

test("a failure to read loupe.json is tried again, and reported if it lasts", async ({ app, host }) => {
  host.put("loupe.json", { manifest: { format: 1, databases: [{ name: "museum", url: "museum.db" }] } });
  let failuresLeft = 1;
  host.intercept = (request, response, name) =>
    name === "loupe.json" && failuresLeft-- > 0 && response.writeHead(503).end();
  await app.open("#/museum/themes");
  await expect(app.rows).toHaveCount(3);
  failuresLeft = 4;
  await app.reload();
  await expect(app.alert).toContainText(/loupe.json.*503/);
  await app.button("Try again").click();
  await expect(app.rows).toHaveCount(3);
});

test("each loupe.fetch that a change cuts short names it", async ({ app, page, host }) => {
  host.put("loupe.json", BY_RANGE);
  await app.open(`?url=${host.put("big.db", before)}#/-/versions`);
  host.put("big.db", after);
  const answers = await page.evaluate(
    (paths) =>
      Promise.all(
        paths.map((path) =>
          window.loupe.fetch(path).then(async (one) => [one.status, (await one.json()).error]),
        ),
      ),
    [5000, 10_000, 15_000, 20_000, 25_000].map((id) => wordsAt(id)),
  );
  expect(answers).toEqual(Array(5).fill([502, expect.stringMatching(/big.db changed/)]));
});

test.describe("with the service worker", () => {
  test.use({ serviceWorkers: "allow" });

  test("a site on Cloudflare Pages opens when its host is slow, and offline", async ({ app, page, cli }) => {
    copySite(cli);
    const host = await cli.host("out");
    likeCloudflarePages(host);
    await app.open(`${host.url}index.html#/big/t`);
    await page.waitForFunction(() => navigator.serviceWorker.controller);

    const usual = host.intercept;
    host.intercept = (request, response, name) =>
      name === "index.html" ||
      (name === "loupe.json" ? response.writeHead(503).end() : usual(request, response, name));
    await app.reload();
    await expect(app.count).toHaveText("30,000 rows");
    await expect(page.getByText("as it was at your last visit")).toBeVisible();

    await host.stop();
    await page.context().setOffline(true);
    for (const address of ["", "index.html"]) {
      await app.open(`${host.url}${address}#/big/t`);
      await expect(app.count).toHaveText("30,000 rows");
    }
  });
});
