import { createReadStream, readFileSync, statSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { extname } from "node:path";
import { pipeline } from "node:stream";
import { NOT_FOUND_PAGE } from "../publishing/old-links";

// prettier-ignore
const TYPES = new Map(Object.entries({
  html: "text/html; charset=utf-8", js: "text/javascript", mjs: "text/javascript", css: "text/css",
  json: "application/json", wasm: "application/wasm", svg: "image/svg+xml", png: "image/png", jpg: "image/jpeg",
  jpeg: "image/jpeg", gif: "image/gif", webp: "image/webp", txt: "text/plain; charset=utf-8", woff2: "font/woff2",
  woff: "font/woff", ico: "image/x-icon", avif: "image/avif", pdf: "application/pdf", xml: "application/xml",
  csv: "text/csv; charset=utf-8", mp3: "audio/mpeg", mp4: "video/mp4",
}));

/** A web page elsewhere can point its own host name at this machine, and would then be allowed to read it. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

function refuse(response: ServerResponse, status: number, text: string, headers = {}): void {
  response.writeHead(status, { "content-type": "text/plain; charset=utf-8", ...headers }).end(`${text}\n`);
}

function nameIn(url = "/"): string | undefined {
  try {
    return decodeURIComponent(url.split("?")[0]!).slice(1) || "index.html";
  } catch {
    return undefined;
  }
}

function answer(
  files: ReadonlyMap<string, string>,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  if (!LOOPBACK_HOST.test(request.headers.host ?? ""))
    return refuse(response, 403, "Use the address that loupe printed.");
  if (request.method !== "GET" && request.method !== "HEAD")
    return refuse(response, 405, "Method not allowed.", { allow: "GET, HEAD" });
  const name = nameIn(request.url) ?? "";
  const path = files.get(name);
  const found = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
  if (!found) {
    // As on a static host, where that page leads one of Datasette's addresses into the app.
    const page = files.get(NOT_FOUND_PAGE);
    if (page === undefined) return refuse(response, 404, "Not found.");
    return refuse(response, 404, readFileSync(page, "utf8"), { "content-type": TYPES.get("html") });
  }

  const { size, mtimeMs, ino } = found;
  const etag = `"${size}-${mtimeMs}-${ino}"`;
  const isSameVersion = (request.headers["if-range"] ?? etag) === etag;
  const [, first, last] =
    (isSameVersion && /^bytes=(?=-?\d)(\d*)-(\d*)$/.exec(request.headers.range ?? "")) || [];
  const isRange = first !== undefined;
  const start = first ? Number(first) : isRange ? Math.max(0, size - Number(last)) : 0;
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  if (isRange && start > end)
    return refuse(response, 416, "That range is outside the file.", { "content-range": `bytes */${size}` });
  response.writeHead(isRange ? 206 : 200, {
    "content-type": TYPES.get(extname(name).slice(1).toLowerCase()) ?? "application/octet-stream",
    "content-length": end - start + 1,
    "accept-ranges": "bytes",
    "cache-control": "no-cache",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    etag,
    ...(isRange && { "content-range": `bytes ${start}-${end}/${size}` }),
  });
  if (request.method === "HEAD" || size === 0) response.end();
  else pipeline(createReadStream(path!, { start, end }), response, () => undefined);
}

/** Serves exactly these files, on loopback. @param files Each one's place on disk, by its path in the site. */
export function serveFiles(files: ReadonlyMap<string, string>, port: number): Promise<Server> {
  const server = createServer((request, response) => answer(files, request, response));
  return new Promise((resolve, reject) => {
    server.on("error", (error: NodeJS.ErrnoException) =>
      reject(
        error.code === "EADDRINUSE"
          ? new Error(`Port ${port} is in use. Choose another with --port.`)
          : error,
      ),
    );
    server.listen(port, "127.0.0.1", () => resolve(server));
  });
}
