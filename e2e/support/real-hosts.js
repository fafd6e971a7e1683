import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { BASE } from "./host.js";

// Each of these makes a Host behave as a real one does, in the ways that have mattered.

function read(host, name) {
  const path = host.folders
    .map((folder) => join(folder, name))
    .find((one) => statSync(one, { throwIfNoEntry: false }));
  return path && readFileSync(path);
}

/** Every file has the deploy's ETag, may be cached, and honours If-Range. Returns what deploys the site again. */
export function likeGitHubPages(host) {
  let deploy = 1;
  host.intercept = (request, response, name) => {
    const bytes = name.endsWith(".bin") && read(host, name);
    if (!bytes) return false;
    const etag = `"${deploy}-${bytes.length}"`;
    const { range = "", "if-range": wanted = etag } = request.headers;
    const [start, end] = (wanted === etag && /(\d+)-(\d+)/.exec(range)?.slice(1).map(Number)) || [];
    const body = start === undefined ? bytes : bytes.subarray(start, end + 1);
    Object.assign(host.log.at(-1), { status: start === undefined ? 200 : 206, bytes: body.length });
    return response
      .writeHead(host.log.at(-1).status, {
        etag,
        "accept-ranges": "bytes",
        "cache-control": "max-age=600",
        "content-length": body.length,
        ...(start !== undefined && {
          "content-range": `bytes ${start}-${start + body.length - 1}/${bytes.length}`,
        }),
      })
      .end(body);
  };
  return () => deploy++;
}

/** It serves no ranges, redirects `index.html` to its folder, and answers a missing file with the app's page. */
export function likeCloudflarePages(host) {
  host.intercept = (request, response, name) => {
    delete request.headers.range;
    if (request.url.startsWith(`${BASE}index.html`)) return response.writeHead(308, { location: BASE }).end();
    return (
      !read(host, name) &&
      response.writeHead(200, { "content-type": "text/html" }).end(read(host, "index.html"))
    );
  };
}

/** It answers 403 for a missing file. */
export function likeS3(host) {
  host.intercept = (request, response, name) => !read(host, name) && response.writeHead(403).end();
}
