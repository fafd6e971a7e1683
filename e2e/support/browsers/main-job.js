// Runs in the browser under test. It does the main job in a frame, and posts what it saw to its host.

const PATIENCE_MS = 45_000;
const frame = document.body.appendChild(document.createElement("iframe"));
frame.style.cssText = "width: 1280px; height: 900px";
const seen = {};

const all = (selector) => [...(frame.contentDocument?.querySelectorAll(selector) ?? [])];
const textOf = (element) => element.textContent.replace(/\s+/g, " ").trim();

/** Waits for an element whose text fits. */
async function find(selector, pattern = /^/) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline;) {
    const found = all(selector).find((element) => pattern.test(textOf(element)));
    if (found) return found;
    await new Promise((later) => setTimeout(later, 25));
  }
  throw new Error(
    `No ${selector} says ${pattern}. The page says: ${all("body").map(textOf).join().slice(0, 1500)}`,
  );
}

const load = (start) => new Promise((loaded) => ((frame.onload = loaded), start()));
const reload = () => load(() => frame.contentWindow.location.reload());
const go = (path) => (frame.contentWindow.location.hash = path);
const count = async (pattern) => textOf(await find(".row-count", pattern));
const ask = async (path, init) => (await frame.contentWindow.loupe.fetch(path, init)).json();

async function drop(name, text) {
  const { File, Event } = frame.contentWindow;
  await find("loupe-drop-target");
  const dataTransfer = { files: [new File([text], name)], types: ["Files"], items: [] };
  frame.contentDocument.body.dispatchEvent(
    Object.assign(new Event("drop", { bubbles: true }), { dataTransfer }),
  );
}

/** Large enough to leave the worker in segments. Its last row has them read back. */
async function importLarge() {
  await load(() => (frame.src = "./"));
  const rows = Array.from({ length: 24_000 }, (_, i) => `${i % 3},${"x".repeat(900)}\n`);
  await drop("large.csv", `n,text\n${rows.join("")}0.5,last\n`);
  await count(/^24,001/);
  const { facet_results: facets } = await ask("/data/large.json?_facet=n&_size=0");
  const [check] = await ask("/data.json?sql=select+*+from+pragma_quick_check&_shape=arrayfirst");
  return [check, ...facets.results.n.results.map((one) => one.count)];
}

async function run() {
  seen.large = await importLarge();
  await load(() => (frame.src = "./?url=museum.db&url=big.db#/museum/objects?_facet=kind"));
  seen.link = await count(/^240/);
  seen.byRange = await ask("/big.json?sql=select+sum(id)+from+t&_shape=arrayfirst");

  (await find(".facet-info a", /^textile/)).click();
  seen.facet = await count(/matching/);

  const menuButton = await find(".menu-button");
  const isMenuOpen = () => menuButton.nextElementSibling.getClientRects().length > 0;
  const wasOpen = isMenuOpen();
  menuButton.click();
  seen.menu = [wasOpen, isMenuOpen()];

  go("/museum/themes");
  await count(/^3 /);
  go("/museum/objects?_search=relic");
  seen.search = await count(/^30 /);
  await reload();
  seen.reload = await count(/^30 /);

  await drop("towns.csv", "town,people\nLeith,12\nGhent,30\n");
  seen.drop = textOf(await find("td.col-town", /Ghent/));

  await ask("/data/towns/-/insert", { method: "POST", body: '{"row": {"town": "Turin", "people": 8}}' });
  seen.write = await count(/^3 /);
  seen.isKept = !/lost when you close/.test(textOf(await find(".working-copy")));
  if (!seen.isKept) return;
  await reload();
  seen.kept = await count(/^3 /);
}

await run().catch((error) => (seen.failure = String(error)));
await fetch("report", { method: "POST", body: JSON.stringify(seen) });
