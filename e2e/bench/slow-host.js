import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { createServer } from "node:http";
import { createSecureServer } from "node:http2";
import { extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { TYPES } from "../support/host.js";
import { made } from "./inputs.js";

const DELAY_MS = 50;
const BYTES_PER_MS = 50e6 / 8 / 1000;
const CHUNK_BYTES = 32 * 1024;
/** A timer that fires late must not slow the link. */
const SLACK_MS = 4;

const zipped = new Map();

function certificate() {
  const request = "req -x509 -newkey rsa:2048 -nodes -days 3650 -subj /CN=127.0.0.1".split(" ");
  const make = (path) =>
    execFileSync("openssl", [...request, "-keyout", path, "-out", path], { stdio: "pipe" });
  const pem = readFileSync(made("loopback.pem", make));
  return { key: pem, cert: pem };
}

/** A static host on loopback that delays each answer by 50 ms and shares 50 Mbit/s. It gzips the app, as real ones do. */
export class SlowHost {
  /** As { name, bytes }. */
  log = [];
  #freeAt = 0;

  /** @param protocol "HTTP/2", as GitHub Pages and Cloudflare speak, or "HTTP/1.1", with its six connections. */
  static async start(folder, protocol) {
    const host = new SlowHost();
    const answer = (request, response) =>
      host.#answer(folder, request, response).catch(() => response.destroy());
    const isSecure = protocol === "HTTP/2";
    host.server = isSecure ? createSecureServer(certificate(), answer) : createServer(answer);
    await new Promise((listening) => host.server.listen(0, "127.0.0.1", listening));
    host.url = `http${isSecure ? "s" : ""}://127.0.0.1:${host.server.address().port}/`;
    return host;
  }

  bytesSent(isCounted = () => true) {
    return this.log.reduce((sum, { name, bytes }) => sum + (isCounted(name) ? bytes : 0), 0);
  }

  stop() {
    this.server.close();
  }

  async #answer(folder, request, response) {
    const name = new URL(request.url, "http://host").pathname.slice(1) || "index.html";
    const entry = { name, bytes: 0 };
    this.log.push(entry);
    const delay = sleep(DELAY_MS);
    const path = join(folder, name);
    const stat = statSync(path, { throwIfNoEntry: false });
    if (!stat?.isFile()) return delay.then(() => response.writeHead(404).end());
    const type = TYPES[extname(name)];
    if (type && !zipped.has(path)) zipped.set(path, gzipSync(readFileSync(path)));
    const size = type ? zipped.get(path).length : stat.size;
    const [, first, last] = (!type && /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? "")) || [];
    const [start, end] = [Number(first ?? 0), Math.min(Number(last || Infinity) + 1, size)];
    await delay;
    response.writeHead(first ? 206 : 200, {
      "content-type": type ?? "application/octet-stream",
      "content-length": end - start,
      "cache-control": "max-age=600",
      "accept-ranges": "bytes",
      etag: `"${stat.size}-${stat.mtimeMs}"`,
      ...(type && { "content-encoding": "gzip" }),
      ...(first && { "content-range": `bytes ${start}-${end - 1}/${size}` }),
    });
    let isClosed = request.method === "HEAD";
    response.once("close", () => (isClosed = true));
    const file = type ? undefined : await open(path);
    for (let at = start; at < end && !isClosed; at += CHUNK_BYTES) {
      const length = Math.min(CHUNK_BYTES, end - at);
      this.#freeAt = Math.max(this.#freeAt, performance.now() - SLACK_MS) + length / BYTES_PER_MS;
      const turn = this.#freeAt - performance.now() > 1 && sleep(this.#freeAt - performance.now());
      const chunk = file
        ? (await file.read(Buffer.alloc(length), 0, length, at)).buffer
        : zipped.get(path).subarray(at, at + length);
      await turn;
      entry.bytes += length;
      response.write(chunk);
    }
    response.end();
    await file?.close();
  }
}
