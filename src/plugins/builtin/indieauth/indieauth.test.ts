import { afterEach, describe, expect, test, vi } from "vitest";
import { displayOf, isSecure, profileUrl, withScheme } from "./addresses";
import { isIssuerOf } from "./discovery";
import { actorFor, finishSignIn } from "./finish";
import { findInLinkHeader } from "./link-header";
import { challengeFor } from "./pkce";
import { isShutOut, privateHostOf } from "./settings";

const APP = "https://app.example.org/data/";
const LOCAL_APP = "http://localhost:5173/";

describe("a profile URL", () => {
  test.each([
    [" Example.COM ", "https://example.com/"],
    ["http://example.com", "http://example.com/"],
    ["example.com/Users?id=1/../2", "https://example.com/Users?id=1/../2"],
  ])("%s is %s", (typed, me) => expect(profileUrl(withScheme(typed), APP)).toBe(me));

  test.each([
    ["mailto:editor@example.com", "must start with"],
    ["example.com/a/../b", "segment"],
    ["example.com/%2E", "segment"],
    ["example.com/#", "fragment"],
    ["https://editor:secret@example.com/", "password"],
    ["example.com:443", "port"],
    ["192.0.2.1", "domain name"],
    ["https://[2001:db8::1]/", "domain name"],
    ["localhost:8000", "domain name"],
    ["two words", "not a web address"],
  ])("%s is refused", (typed, why) => expect(() => profileUrl(withScheme(typed), APP)).toThrow(why));

  test("a local app allows a port on loopback only", () => {
    expect(profileUrl(withScheme("localhost:8000"), LOCAL_APP)).toBe("http://localhost:8000/");
    expect(() => profileUrl("https://example.com:8000/", LOCAL_APP)).toThrow("port");
  });

  test("is shown without its scheme", () => {
    expect(["https://example.com/", "http://example.com/a/"].map(displayOf)).toEqual([
      "example.com",
      "example.com/a/",
    ]);
  });
});

test.each([
  ["https://example.com/auth", APP, true],
  ["http://example.com/auth", LOCAL_APP, false],
  ["javascript://localhost/%0a1", LOCAL_APP, false],
  ["https://localhost/auth", APP, false],
  ["http://127.0.0.1:81/auth", LOCAL_APP, true],
])("the endpoint %s for %s is secure: %s", (url, app, expected) => {
  expect(isSecure(new URL(url), app)).toBe(expected);
});

test("a Link header gives the first link with the relation, whatever its parameters hold", () => {
  const header = '</a>; title="x, </b>; rel=auth"; rel=me, </c,d>; REL="me Auth"; rel=late, </e>; rel=auth';
  expect(findInLinkHeader(header, "auth")).toBe("/c,d");
  expect(findInLinkHeader(header, "late")).toBeUndefined();
});

test("an issuer is a prefix of the metadata's address, on the same host", () => {
  expect(isIssuerOf("https://example.com", "https://example.com/metadata")).toBe(true);
  expect(isIssuerOf("https://example.com", "https://example.com.example.net/metadata")).toBe(false);
  expect(isIssuerOf("https://example.com/m?a", "https://example.com/m?a")).toBe(false);
});

test("the challenge is that of RFC 7636's example", async () => {
  expect(await challengeFor("dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk")).toBe(
    "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM",
  );
});

test("a profile cannot say who the actor is", () => {
  const actor = actorFor("https://example.com/", { id: "root", me: "x", display: "x", name: "Editor" });
  expect(actor).toEqual({ me: "https://example.com/", display: "example.com", name: "Editor" });
});

test.each([
  [undefined, false],
  ["https://example.net/ https://EXAMPLE.com", false],
  [["example.com"], false],
  ["http://example.com/ https://example.com/a", true],
  [[], true],
  [{ $env: "ALLOWED" }, true],
])("restrict_access %j shuts example.com out: %s", (setting, expected) => {
  expect(isShutOut({ me: "https://example.com/" }, { restrict_access: setting })).toBe(expected);
});

test("private_host must be a secure origin", () => {
  expect(privateHostOf({ private_host: "https://example.com/", scope: ["a", "b"] }, APP)).toEqual({
    origin: "https://example.com",
    scope: "a b",
  });
  for (const host of ["http://example.com", "https://example.com/a", "example.com", 1])
    expect(() => privateHostOf({ private_host: host }, APP)).toThrow("https origin");
});

describe("finishing a sign-in", () => {
  const me = "https://example.com/";
  const server = { issuer: me, authorizationEndpoint: `${me}auth`, tokenEndpoint: `${me}token` };
  const attempt = { me, server, state: "s", verifier: "v", redirectUri: APP };
  afterEach(() => vi.unstubAllGlobals());

  test.each([
    [`state=another&iss=${me}`, "state is not that of the sign-in"],
    ["state=s&iss=https://example.net/", "iss is https://example.net/"],
    ["state=s", "iss is missing"],
  ])("the answer %s is not the server's, and is never redeemed", async (answer, why) => {
    vi.stubGlobal("fetch", vi.fn());
    await expect(finishSignIn(new URLSearchParams(`code=c&${answer}`), attempt, APP)).rejects.toThrow(why);
    expect(fetch).not.toHaveBeenCalled();
  });

  test.each([
    [{ me: `${me}#part` }, 200, undefined, "no # fragment"],
    [{ error: "invalid_grant" }, 400, undefined, "refused the code: invalid_grant"],
    [{ me, token_type: "Bearer" }, 200, "https://private.example.org", "gave no bearer token"],
  ])("the grant %j is refused", async (granted, status, privateHost, why) => {
    vi.stubGlobal("fetch", async () => Response.json(granted, { status }));
    const answer = new URLSearchParams({ code: "c", state: "s", iss: me });
    await expect(finishSignIn(answer, { ...attempt, privateHost }, APP)).rejects.toThrow(why);
  });
});
