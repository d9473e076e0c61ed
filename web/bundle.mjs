// The last step of `build`: puts the page, its script and the compiled crates into dist.
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const DIST = "dist";
const OUR_FILE = /^evaldiff-[0-9a-f]{10}\.(js|css|wasm)$/;

/** @type {Set<string>} */
const written = new Set();

/** @param {string} name @param {string | Uint8Array} contents */
function write(name, contents) {
  writeFileSync(join(DIST, `.${name}.new`), contents);
  renameSync(join(DIST, `.${name}.new`), join(DIST, name));
  written.add(name);
}

/**
 * A file is named after its contents, so that no cache can mix the files of two versions.
 * @param {string} extension @param {Uint8Array} contents @returns {string}
 */
function writeHashed(extension, contents) {
  const name = `evaldiff-${createHash("sha256").update(contents).digest("hex").slice(0, 10)}.${extension}`;
  write(name, contents);
  return name;
}

/** @param {string} entry @param {Record<string, string>} define */
function bundled(entry, define = {}) {
  const target = ["chrome111", "firefox115", "safari16.4"];
  return build({ entryPoints: [entry], define, target, bundle: true, minify: true, write: false, metafile: true });
}

/**
 * The notices of all the code that the page carries. Equal ones are given once.
 * @param {string[]} sources @returns {string}
 */
function licences(sources) {
  const packages = sources.flatMap((path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  const tree = "tree --package evaldiff-web --target wasm32-unknown-unknown --edges normal,no-proc-macro --prefix none";
  const cargo = (/** @type {string} */ words) =>
    execFileSync("cargo", words.split(" "), { encoding: "utf8", maxBuffer: 1 << 26 });
  const linked = cargo(tree);
  const crates = JSON.parse(cargo("metadata --format-version 1 --filter-platform wasm32-unknown-unknown"))
    .packages.filter((it) => it.source && `\n${linked}`.includes(`\n${it.name} v${it.version}`))
    .map((it) => [it.name, join(it.manifest_path, ".."), it.license]);
  const all = [
    ["evaldiff", "..", ""],
    ...[...new Set(packages)].map((it) => [it.slice("node_modules/".length), it, ""]),
    ...crates,
  ];
  /** @type {Map<string, string[]>} */
  const notices = new Map();
  for (const [name, folder, licence] of all) {
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|copyright)/i.test(file));
    const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
    for (const text of texts.length > 0 ? texts : [`Licensed under ${licence}.`]) {
      notices.set(text, [...(notices.get(text) ?? []), name]);
    }
  }
  return [...notices].map(([text, names]) => `== ${names.join(", ")} ==\n\n${text}\n`).join("\n\n");
}

mkdirSync(DIST, { recursive: true });
const wasm = writeHashed("wasm", readFileSync("generated/evaldiff_bg.wasm"));
const worker = (await bundled("page/worker.ts")).outputFiles[0].text;
const script = await bundled("page/main.ts", {
  WASM_FILE: JSON.stringify(wasm),
  WORKER_SOURCE: JSON.stringify(worker),
});
const style = await bundled("page/style.css");
const names = {
  "evaldiff.wasm": wasm,
  "evaldiff.js": writeHashed("js", script.outputFiles[0].contents),
  "evaldiff.css": writeHashed("css", style.outputFiles[0].contents),
};
write("licences.txt", licences(Object.keys(script.metafile.inputs)));
write(
  "index.html",
  readFileSync("page/index.html", "utf8").replace(/evaldiff\.(wasm|js|css)/g, (name) => names[name]),
);
for (const name of readdirSync(DIST)) {
  if (OUR_FILE.test(name) && !written.has(name)) rmSync(join(DIST, name));
}
console.log("wrote web/dist");
