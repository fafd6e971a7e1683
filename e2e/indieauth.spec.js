import { createHash, randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { expectAccessibleIn } from "./support/looks.js";
import { Host } from "./support/host.js";
import { test as base, expect } from "./support/test.js";

const SCHEMES = ["dark", "light"].map((scheme) => [scheme, 1280]);
const LINKED = "?url=museum.db&install=datasette-indieauth";
const TOKEN = "token-from-the-server";

/** A visitor's site and its IndieAuth server, which approves at once but redeems strictly. */
class Provider {
  /** Changes to the redirect back, and to the answer for a code. */
  callback = {};
  granted = {};
  withoutCors = [];
  authorizations = [];
  redemptions = [];
  #codes = new Map();

  constructor(host) {
    this.host = host;
    this.me = host.put("me.html", '<link rel="me indieauth-metadata" href="metadata.json">');
    this.metadata = { issuer: host.url, authorization_endpoint: "auth?realm=a", token_endpoint: "token" };
    host.put("metadata.json", this.metadata);
    host.intercept = (request, response, name) => {
      if (!this.withoutCors.includes(name)) response.setHeader("access-control-allow-origin", "*");
      if (name === "/moved") return response.writeHead(301, { location: this.me }).end();
      if (request.method === "POST") return this.#redeem(request, response, name);
      return name === "auth" && request.method === "GET" && this.#authorize(request, response);
    };
  }

  #authorize(request, response) {
    const asked = Object.fromEntries(new URL(request.url, this.host.origin).searchParams);
    const code = randomUUID();
    this.authorizations.push(asked);
    this.#codes.set(code, asked);
    const back = new URL(asked.redirect_uri);
    const answer = { code, state: asked.state, iss: this.host.url, ...this.callback };
    for (const [name, value] of Object.entries(answer)) if (value) back.searchParams.set(name, value);
    this.lastCallback = back.href;
    return response.writeHead(302, { location: back.href }).end();
  }

  async #redeem(request, response, name) {
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const asked = this.#codes.get(form.code);
    this.#codes.delete(form.code);
    this.redemptions.push(name);
    const isValid =
      asked?.code_challenge_method === "S256" &&
      asked.code_challenge === createHash("sha256").update(form.code_verifier).digest("base64url") &&
      form.grant_type === "authorization_code" &&
      ["client_id", "redirect_uri"].every((key) => form[key] === asked[key]);
    const token = name === "token" && { access_token: TOKEN, token_type: "Bearer" };
    const body = isValid ? { me: this.me, ...token, ...this.granted } : { error: "invalid_grant" };
    response.writeHead(body.error ? 400 : 200).end(JSON.stringify(body));
  }
}

const test = base.extend({
  provider: ({ other }, use) => use(new Provider(other)),
  async vault({ provider }, use) {
    const vault = await Host.start(...provider.host.folders);
    vault.headers = {
      "access-control-allow-origin": "*",
      "access-control-allow-headers": "authorization, range",
      "access-control-expose-headers": "*",
    };
    vault.intercept = ({ method, headers }, response) =>
      method === "OPTIONS"
        ? response.writeHead(204).end()
        : headers.authorization !== `Bearer ${TOKEN}` && response.writeHead(401).end();
    await use(vault);
    await vault.stop();
  },
});

const configOf = (settings) => ({ plugins: { "datasette-indieauth": settings } });
const badge = (app) => app.page.locator(".top-bar .actor");
const actorOf = async (app) => (await app.json("/-/actor.json")).actor;

async function signIn(app, me) {
  await app.page.getByLabel("Your web address").fill(me);
  await app.button("Sign in with this address").click();
}

async function expectRefusal(app, message) {
  await expect(app.alert).toContainText(message);
  await app.ready();
  expect(await actorOf(app)).toBeNull();
  expect(app.page.url()).toBe(`${app.host.url}${LINKED}#/-/indieauth`);
}

test("signing in from a link returns to the same page, once, and logging out undoes it", async ({
  app,
  page,
  host,
  provider,
}) => {
  provider.granted = { profile: { name: "Editor", id: "root", me: "https://example.com/", display: "root" } };
  const address = `${LINKED}#/museum/objects?_size=3`;
  await app.open(address);
  await app.button("Menu").click();
  await app.link("Sign in with IndieAuth").click();
  await signIn(app, `${provider.host.origin.replace("http://", "")}/moved`);
  const display = provider.me.replace("http://", "");
  await expect(badge(app)).toHaveText(display);
  await expect(app.rows).toHaveCount(3);
  expect(page.url()).toBe(host.url + address);
  expect(await actorOf(app)).toEqual({ me: provider.me, display, name: "Editor" });
  expect(provider.authorizations).toMatchObject([
    {
      realm: "a",
      response_type: "code",
      client_id: host.url,
      redirect_uri: `${host.url}?install=datasette-indieauth`,
    },
  ]);

  await app.go("/-/logout");
  await app.button("Log out").click();
  await expect(page.getByText("You are logged out.")).toBeVisible();
  await app.open(provider.lastCallback);
  await expect(app.alert).toContainText("has been used already");
  expect(await actorOf(app)).toBeNull();
  expect(page.url()).not.toMatch(/code=|state=/);
  expect(provider.redemptions).toEqual(["auth"]);
});

test("a legacy server is found by a Link header before the page's links", async ({ app, host, provider }) => {
  provider.host.put("me.html", '<link rel="authorization_endpoint" href="elsewhere">');
  provider.host.headers = {
    link: '<auth>; rel="authorization_endpoint"',
    "access-control-expose-headers": "link",
  };
  provider.callback = { iss: undefined };
  host.put("loupe.json", configOf({}));
  await app.open("#/-/indieauth");
  await signIn(app, provider.me);
  await expect(badge(app)).toBeVisible();
  expect(provider.authorizations[0].redirect_uri).toBe(host.url);
});

test("the server's answer is checked", async ({ app, provider }) => {
  await app.open(`${LINKED}#/-/indieauth`);
  await test.step("an error is shown once, as text, and never redeemed", async () => {
    provider.callback = { code: undefined, error: "access_denied", error_description: "<b>No</b>" };
    await signIn(app, provider.me);
    await expectRefusal(app, "access_denied (<b>No</b>)");
    expect(provider.redemptions).toEqual([]);
    await app.go("/museum");
    await expect(app.link("objects")).toBeVisible();
    await app.go("/-/indieauth");
    await expect(app.button("Sign in with this address")).toBeVisible();
    await expect(app.alert).toHaveCount(0);
  });

  provider.callback = {};
  await test.step("a returned address counts only if it names the same server", async () => {
    const stranger = provider.host.put(
      "stranger.html",
      '<link rel="authorization_endpoint" href="elsewhere">',
    );
    provider.granted = { me: stranger };
    await signIn(app, provider.me);
    await expectRefusal(app, "names another authorization endpoint");
    provider.granted = {
      me: provider.host.put("alias.html", '<link rel="indieauth-metadata" href="metadata.json">'),
    };
    await signIn(app, provider.me);
    await expect(badge(app)).toContainText("alias.html");
  });
});

test("each step tells CORS from a host that is down, and bad discovery is explained", async ({
  app,
  provider,
}) => {
  const { host, me, metadata } = provider;
  await app.open(`${LINKED}#/-/indieauth`);
  for (const name of ["me.html", "metadata.json", "auth"]) {
    provider.withoutCors = [name];
    await signIn(app, me);
    await expectRefusal(app, new RegExp(`${host.url}${name}.*CORS.*Access-Control-Allow-Origin`));
  }
  host.put("metadata.json", { ...metadata, issuer: "https://example.com/" });
  await signIn(app, me);
  await expectRefusal(app, "no issuer that is a prefix");
  await signIn(app, host.put("script.html", '<link rel="authorization_endpoint" href="javascript:void 0">'));
  await expectRefusal(app, "must give a public https address");
  await signIn(app, host.put("plain.html", "<p>Nothing here"));
  await expectRefusal(app, "names no IndieAuth server");
  host.intercept = (request) => request.socket.destroy();
  await signIn(app, me);
  await expectRefusal(app, "could not be reached");
});

test("restrict_access hides everything from all but the listed, whom other rules still bind", async ({
  app,
  page,
  host,
  provider,
}) => {
  const listed = provider.host.put("listed.html", '<link rel="indieauth-metadata" href="metadata.json">');
  host.put("loupe.json", {
    ...configOf({ restrict_access: `https://example.com/ ${listed}` }),
    allow_sql: false,
  });
  await app.open("?url=museum.db#/museum/objects?_size=2");
  await expect(page.getByText("This only hides the pages")).toContainText("unlocks no encrypted data");
  expect((await app.fetch("/museum/objects.json")).status).toBe(403);
  await signIn(app, provider.me);
  await expect(page.getByText("Yours is not one")).toBeVisible();
  expect((await app.fetch("/museum/objects.json")).status).toBe(403);
  provider.granted = { me: listed };
  await signIn(app, listed);
  await expect(app.rows).toHaveCount(2);
  expect((await app.fetch("/museum/-/query.json?sql=select+1")).status).toBe(403);
});

test("a link's private host gets the token only by agreement, and no other origin does", async ({
  app,
  page,
  host,
  provider,
  vault,
}) => {
  host.put("linked.json", configOf({ private_host: vault.origin, scope: "read" }));
  provider.host.put("open.csv", "a\n1\n");
  await app.open(
    `?url=${vault.url}museum.db&csv=${provider.host.url}open.csv&config=linked.json#/-/indieauth?next=/museum/themes`,
  );
  await signIn(app, provider.me);
  await expect(page.locator("input[type=checkbox]:invalid")).toBeFocused();
  expect(provider.host.requestsFor("me.html")).toEqual([]);
  await page.getByLabel(`Give my token to ${vault.origin}`).check();
  await app.button("Sign in with this address").click();
  await expect(app.rows.first()).toBeVisible();
  expect(provider.authorizations[0].scope).toBe("read");
  expect(provider.redemptions).toEqual(["token"]);
  expect(JSON.stringify([host.log, provider.host.log, await actorOf(app)])).not.toContain(TOKEN);

  await app.go("/-/logout");
  await app.button("Log out").click();
  await expect(page.getByText("access refused")).toBeVisible();
  expect(await page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain(TOKEN);
});

test("the site's own private host needs no agreement, but the token endpoint must be the address's", async ({
  app,
  page,
  host,
  provider,
  vault,
}) => {
  host.put("loupe.json", configOf({ private_host: vault.origin }));
  const borrowed =
    '<link rel="authorization_endpoint" href="auth?realm=a"><link rel="token_endpoint" href="own">';
  await app.open("#/-/indieauth");
  await expect(page.getByText("The token goes to")).toContainText(vault.origin);
  await signIn(app, provider.host.put("borrower.html", borrowed));
  await expect(app.alert).toContainText("names another token endpoint");
  await signIn(app, provider.me);
  await expect(badge(app)).toBeVisible();
});

test("the form is accessible in light and dark", async ({ app, page, host, other }) => {
  host.put("linked.json", configOf({ private_host: other.origin, restrict_access: "example.com" }));
  await app.open("?url=museum.db&config=linked.json");
  await page.getByRole("checkbox").check();
  await signIn(app, `${other.url}#part`);
  await expect(app.alert).toContainText("fragment");
  await expectAccessibleIn(page, SCHEMES);
});
