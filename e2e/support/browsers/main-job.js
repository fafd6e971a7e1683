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

async function run() {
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

  const { File, Event } = frame.contentWindow;
  const files = [new File(["town,people\nLeith,12\nGhent,30\n"], "towns.csv")];
  await find("loupe-drop-target");
  const dataTransfer = { files, types: ["Files"], items: [] };
  frame.contentDocument.body.dispatchEvent(
    Object.assign(new Event("drop", { bubbles: true }), { dataTransfer }),
  );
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
