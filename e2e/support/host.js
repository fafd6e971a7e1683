import { createHash } from "node:crypto";
import { once } from "node:events";
import { createReadStream, existsSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { Readable } from "node:stream";

export const BASE = "/some/site/";
export const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".mjs": "text/javascript",
};

const usedPorts = new Set();

/** The browser outlives a test, and may remember something of an origin, such as its quota. */
async function listenOnNewPort(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  if (usedPorts.has(port)) {
    await once(server.close(), "close");
    return listenOnNewPort(server);
  }
  usedPorts.add(port);
  return port;
}

/** A plain static host on loopback, serving under a sub-path. A test can add files and make it misbehave. */
export class Host {
  /** Every request, as { method, name, range, headers, status, bytes }. */
  log = [];
  /** Headers for every response. */
  headers = {};
  /** Whether the browser may keep the app's own files, so that only its first request for each is logged. */
  allowsCaching = false;
  /** Called first, as (request, response, name). It returns true if it has answered. */
  intercept = () => false;
  #files = new Map();
  #server = createServer((request, response) => this.#answer(request, response));

  /** @param folders Searched in order, after the files that were put. */
  static async start(...folders) {
    const host = new Host();
    host.folders = folders;
    host.origin = `http://127.0.0.1:${await listenOnNewPort(host.#server)}`;
    host.url = host.origin + BASE;
    return host;
  }

  /** Serves bytes, text or JSON under a name, and returns its URL. */
  put(name, content) {
    const isData = typeof content === "string" || content instanceof Uint8Array;
    const bytes = Buffer.from(isData ? content : JSON.stringify(content));
    const etag = `"${createHash("sha1").update(bytes).digest("hex")}"`;
    const open = (start, end) => Readable.from([bytes.subarray(start, end + 1)]);
    this.#files.set(name, { size: bytes.length, etag, open });
    return this.url + name;
  }

  requestsFor(name) {
    return this.log.filter((entry) => entry.name === name);
  }

  bytesSentOf(name) {
    return this.requestsFor(name).reduce((sum, { bytes }) => sum + bytes, 0);
  }

  stop() {
    this.#server.closeAllConnections();
    return new Promise((closed) => this.#server.close(closed));
  }

  #find(name) {
    if (this.#files.has(name)) return this.#files.get(name);
    const path = this.folders
      .map((folder) => join(folder, name))
      .find((one) => existsSync(one) && statSync(one).isFile());
    if (!path) return undefined;
    const { size, mtimeMs } = statSync(path);
    return {
      size,
      etag: `"${size}-${mtimeMs}"`,
      open: (start, end) => createReadStream(path, { start, end }),
    };
  }

  #answer(request, response) {
    const path = decodeURIComponent(new URL(request.url, this.origin).pathname);
    const name =
      path.startsWith(BASE) && !path.includes("..")
        ? path.slice(BASE.length).replace(/(?<=^|\/)$/, "index.html")
        : path;
    const { method, headers } = request;
    const entry = { method, name, url: request.url, range: headers.range, headers, bytes: 0 };
    this.log.push(Object.assign(entry, { at: Date.now() }));
    for (const [header, value] of Object.entries(this.headers)) response.setHeader(header, value);
    if (this.intercept(request, response, name)) return;

    const file = name.startsWith("/") ? undefined : this.#find(name);
    // As hosts do, it leads a folder's name to the folder.
    if (!file && !name.startsWith("/") && this.#find(`${name}/index.html`))
      return void response.writeHead(301, { location: request.url.replace(/(?=\?|$)/, "/") }).end();
    if (!file) return void response.writeHead(404).end();
    const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? "") ?? [];
    const [start, end] = [Number(first ?? 0), Math.min(Number(last || Infinity), file.size - 1)];
    if (first && start >= file.size) return void response.writeHead(416).end();
    entry.status = first ? 206 : 200;
    response.writeHead(entry.status, {
      "content-type": TYPES[extname(name)] ?? "application/octet-stream",
      "content-length": end - start + 1,
      etag: file.etag,
      ...(this.allowsCaching && name.startsWith("assets/") && { "cache-control": "max-age=600, immutable" }),
      ...(first && { "content-range": `bytes ${start}-${end}/${file.size}` }),
    });
    if (method === "HEAD" || file.size === 0) return void response.end();
    entry.bytes = end - start + 1;
    file.open(start, end).pipe(response);
  }
}
