// The stepper and its figures.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { REDEFINING, evaldiff, inBrowser, link } from "./support.mjs";

const test = inBrowser();

const numbers = (visit) => visit.page.$$eval(".panel:not(.empty) .number", (all) => all.map((it) => it.value));

test("two models open where they part, and step by button and by key", async (visit) => {
  await visit.open(link(REDEFINING, "&models=rec-env,box-env"));
  await visit.says("#position", "They part here.");
  const [left, right] = await visit.texts(".said");
  assert.match(left, /=> 1/);
  assert.match(right, /=> 2/);
  const parting = await numbers(visit);
  await visit.press("First");
  await visit.says(".said", "define x");
  await visit.page.keyboard.press("ArrowRight");
  await visit.page.waitForURL(/&step=2$/);
  assert.deepEqual(await numbers(visit), ["2", "2"]);
  await visit.page.keyboard.press("p");
  await visit.says("#position", "They part here.");
  assert.deepEqual(await numbers(visit), parting);
});

test("a late step is drawn on demand, and is saved as the command line writes it", async (visit) => {
  const program = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 15)";
  await visit.open(link(program, "&models=frames&step=5000"));
  await visit.says("#position", "Step 5,000 of");
  for (const [button, format, extension] of [
    ["Save SVG", "svg", "svg"],
    ["Save TikZ", "tikz", "tex"],
  ]) {
    const [download] = await Promise.all([visit.page.waitForEvent("download"), visit.press(button)]);
    assert.equal(download.suggestedFilename(), `frames-step-5000.${extension}`);
    const expected = evaldiff("trace", "--models", "frames", "--at", "5000", "--format", format, "-e", program);
    assert.equal(readFileSync(await download.path(), "utf8"), expected);
  }
});

test("dead frames can be hidden, at the same step", async (visit) => {
  await visit.open(link("(define (f x) x) (f 1) (f 2)", "&models=frames&step=end"));
  await visit.says("svg.diagram", "E1 (dead)");
  await visit.page.getByLabel("Hide frames").check();
  await visit.page.waitForURL(/&step=end&hide-dead=1$/);
  await visit.page.locator("svg.diagram", { hasText: "E1" }).waitFor({ state: "detached" });
  await visit.says("#position", "the end of the trace");
});

test("the stepper's models can be changed, and the address keeps them and the step", async (visit) => {
  await visit.open(link(REDEFINING));
  await visit.page.getByLabel("First model to step through").selectOption("subst");
  await visit.page.getByLabel("Second model to step through").selectOption("");
  await visit.says("#position", "Step 1 of");
  await visit.press("Next");
  await visit.page.waitForURL(/&trace=subst&step=2$/);
  const said = await visit.texts(".said");
  await visit.open(new URL(visit.page.url()).hash);
  await visit.says("#position", "Step 2 of");
  assert.equal((await visit.texts(".said"))[0], said[0]);
});

test("a step that there is not gets the nearest, and says so", async (visit) => {
  await visit.open(link("(+ 1 2)", "&models=frames&step=99"));
  await visit.says("#stepper-notice", "The trace ends before the step that was asked for");
  await visit.follow(link("(+ 1 2)", "&models=frames&step=soon"));
  await visit.says("#stepper-notice", "is no step");
});

test("an edit starts the steps afresh", async (visit) => {
  await visit.open(link(REDEFINING, "&models=frames&step=7,9"));
  await visit.says("#position", "Step 7 of");
  await visit.write("(+ 1 2)");
  await visit.says("#position", "Step 1 of");
  assert.deepEqual(await visit.texts("#stepper-notice"), [""]);
});

test(
  "a link to a step brings it into view, with the current frame of a wide diagram",
  async (visit) => {
    const program = "(define (f n) (if (= n 0) 1 (* n (f (- n 1))))) (f 5)";
    for (const mode of ["", "&embed=1"]) {
      await visit.open(link(program, `&models=frames&step=40${mode}`));
      const { x, y, width } = await visit.page.locator("svg text", { hasText: "(current)" }).boundingBox();
      assert(x >= 0 && x + width <= 360 && y >= 0 && y <= 700, `${x}, ${y}`);
    }
  },
  { viewport: { width: 360, height: 700 } },
);
