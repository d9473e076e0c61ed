// How long a student waits. docs/performance.md has the results. It takes files to edit, or else uses the corpus's lecture examples.
// The aims are 1,000 ms from opening the page to its first result, and 100 ms from a key to the new result.
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";

import { serve } from "./serve.mjs";
import { ROOT, Visit, build, download, launch, link } from "./tests/support.mjs";

const [LOADS, EDITS] = [7, 5];
const FIB = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 25)";

/** Runs in the page, and notes when the frame with each result has been drawn. */
function watch() {
  /** @type {(found: number) => void} */
  let settle;
  const expect = () => (window.drawn = new Promise((done) => (settle = done)));
  expect();
  addEventListener("keydown", (event) => ((window.pressed = event.timeStamp), expect()), true);
  new MutationObserver((changes) => {
    if (changes.some(({ target }) => target.id === "results" && ["running", "done"].includes(target.dataset.phase))) {
      const done = settle;
      requestAnimationFrame(() => setTimeout(() => done(performance.now())));
    }
  }).observe(document, { subtree: true, attributeFilter: ["data-phase"] });
}

/** Runs in the page. @returns {Promise<number>} */
async function timeOfARun() {
  const start = performance.now();
  document.getElementById("run").click();
  while (document.getElementById("results").dataset.phase !== "done") await new Promise(requestAnimationFrame);
  return performance.now() - start;
}

/** @param {string} what @param {number[]} times */
function report(what, times) {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (/** @type {number} */ part) => sorted[Math.round(part * (sorted.length - 1))].toFixed(0);
  console.log(`${what}: median ${at(0.5)} ms, 95% within ${at(0.95)} ms, slowest ${at(1)} ms, of ${times.length}`);
}

/** @returns {string[]} */
function lectureExamples() {
  const names = readdirSync(join(ROOT, "corpus"), { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => /textbook\.|^agreement.*\.(scm|ml)$/.test(name))
    .map((name) => join(ROOT, "corpus", name));
}

/** A browser of its own has nothing in its caches. @param {string} address @param {(visit: Visit) => Promise<void>} work */
async function inNewBrowser(address, work) {
  const browser = await launch();
  const page = await browser.newPage();
  await page.addInitScript(watch);
  // Its own start-up is no part of the page's.
  await page.waitForTimeout(1_000);
  await work(new Visit(page, address));
  await browser.close();
}

const binary = process.env.EVALDIFF ?? build("--release");
const { address, close } = await serve(0);
console.log(`download: ${(download() / 1e6).toFixed(2)} MB gzipped`);

/** @type {number[]} */
const loads = [];
while (loads.length < LOADS) {
  await inNewBrowser(address, async ({ page }) => {
    await page.goto(address);
    loads.push(await page.evaluate("drawn"));
  });
}
report("from opening the page to its first result", loads);

/** @type {number[]} */
const edits = [];
await inNewBrowser(address, async (visit) => {
  for (const file of process.argv.length > 2 ? process.argv.slice(2) : lectureExamples()) {
    await visit.page.goto("about:blank");
    await visit.page.goto(address + link(readFileSync(file, "utf8"), file.endsWith(".ml") ? "&syntax=ml" : ""));
    await visit.page.evaluate("drawn");
    await visit.page.focus(".cm-content");
    // These pauses put the edits before, in and after the work that follows a result.
    for (let edit = 0; edit < EDITS; edit++) {
      await visit.page.waitForTimeout(50 * 2 ** edit);
      await visit.page.keyboard.press("Space");
      edits.push(await visit.page.evaluate("drawn.then((time) => time - pressed)"));
    }
  }
});
report("from a key to the new result", edits);

/** @type {[number[], number[]]} */
const [inPage, native] = [[], []];
await inNewBrowser(address, async (visit) => {
  await visit.open(link(FIB));
  while (inPage.length < LOADS) {
    inPage.push(await visit.page.evaluate(timeOfARun));
    await visit.settled();
    const start = performance.now();
    execFileSync(binary, ["run", "-e", FIB]);
    native.push(performance.now() - start);
  }
});
report("(fib 25) under four models, with the pause and the stepper", inPage);
report("the same on the command line", native);
close();
