// Serves dist on this machine alone, for the tests, the benchmark and `npm run serve`.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, extname } from "node:path";
import { fileURLToPath } from "node:url";

export const DIST = new URL("dist/", import.meta.url);

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };

/**
 * The page is under a path, as it is on a course's site.
 * @param {number} port @returns {Promise<{ address: string, close: () => void }>}
 */
export function serve(port) {
  const server = createServer(async (request, response) => {
    const path = (request.url ?? "").split("?")[0];
    const name = path.endsWith("/") ? "index.html" : basename(path);
    const contents = path.startsWith("/evaldiff/")
      ? await readFile(new URL(`./${name}`, DIST)).catch(() => null)
      : null;
    response.writeHead(contents ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "text/plain; charset=utf-8" });
    response.end(contents ?? "not found");
  });
  return new Promise((resolve) =>
    server.listen(port, "127.0.0.1", () =>
      resolve({ address: `http://127.0.0.1:${server.address().port}/evaldiff/`, close: () => server.close() }),
    ),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log((await serve(Number(process.argv[2] ?? 8000))).address);
}
