// The stepper and its figures.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { REDEFINING, evaldiff, inBrowser, link } from "./support.mjs";

const test = inBrowser();

const numbers = (visit) => visit.page.$$eval(".panel:not(.empty) .number", (all) => all.map((it) => it.value));

test("two models open where they diverge, and step by button and by key", async (visit) => {
  await visit.open(link(REDEFINING, "&models=rec-env,box-env"));
  await visit.says("#position", "They diverge here.");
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
  await visit.says("#position", "They diverge here.");
  assert.deepEqual(await numbers(visit), parting);
});

const withoutPlace = (text) => text.replace(/\([-\d.]+, ?[-\d.]+\)/g, "");

test("a late step is drawn on demand, and is saved with the contents that the command line draws", async (visit) => {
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
    // A stepper leaves room for the run's other steps, so only the places differ.
    const texts = (figure) => (figure.match(/<title>[^<]*|>[^<>]+<\/text>|\\node.*/g) ?? []).map(withoutPlace).sort();
    const saved = texts(readFileSync(await download.path(), "utf8"));
    assert(saved.length > 10);
    assert.deepEqual(saved, texts(expected));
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

test("a set! that changes different variables is not the same step", async (visit) => {
  await visit.open(link("(define x 1) (define (f y) (set! y 2)) (f x) x", "&models=scheme,by-ref&step=7"));
  assert.deepEqual(await visit.texts("#position"), [
    "They change different variables, but no step has read the difference yet.",
  ]);
  const [byValue, byReference] = await visit.texts(".said");
  assert.match(byValue, /y is now 2 \(nothing else changes\)$/);
  assert.match(byReference, /y is now 2 \(one place with x\)$/);
});

test("the two steps at the parting of the integer-overflow example say where each is", async (visit) => {
  await visit.open();
  await visit.page.getByLabel("Examples, by cause").selectOption("integer-overflow/textbook.ml");
  await visit.says("#conclusion", "51090942171709440000");
  await visit.says("#position", "They diverge here.");
  const places = (await visit.texts(".said")).map((said) => said.match(/\(at .*/)?.[0]);
  assert.deepEqual(places.sort(), ["(at line 1, column 39, in n * fact (n - 1))", "(at line 1, column 49, in n - 1)"]);
});

const pair = (visit) => visit.page.$$eval(".panel .choice", (all) => all.map((it) => it.value));

test("the pair in a shared link is for its program, and one that the reader chooses stays", async (visit) => {
  const other = "(+ 1 2)";
  await visit.open(link(other));
  const ownPair = await pair(visit);
  await visit.open(link(REDEFINING, "&step=parting"));
  const sharedPair = await pair(visit);
  assert.notDeepEqual(sharedPair, ownPair);
  await visit.open(await visit.shared());
  assert.deepEqual(await pair(visit), sharedPair);
  await visit.write(other);
  await visit.settled();
  assert.deepEqual(await pair(visit), ownPair);
  await visit.page.getByLabel("First model to step through").selectOption("subst");
  await visit.write(REDEFINING);
  await visit.settled();
  assert.deepEqual(await pair(visit), ["subst", ""]);
});

const DEEP = "(define (f n) (if (= n 0) 1 (* n (f (- n 1))))) (f 6)";

/** Scrolls as far as the button stays below the top of the window, and presses it for a smaller figure. */
async function staysUnderTheMouse(page, button, isDrawn) {
  await button.evaluate((it) => scrollBy(0, it.getBoundingClientRect().top - 100));
  const before = await button.boundingBox();
  await page.mouse.click(before.x + 5, before.y + 5);
  await isDrawn();
  assert.deepEqual(await button.boundingBox(), before);
}

test(
  "the buttons stay under the mouse when the figure shrinks",
  async (visit) => {
    await visit.open(link(DEEP, "&models=frames&step=55"));
    await staysUnderTheMouse(visit.page, visit.page.locator("#first"), () => visit.says("#position", "Step 1 of"));
  },
  { viewport: { width: 1280, height: 1000 } },
);

test("the buttons stay under the mouse when a notice goes, or the status wraps", async (visit) => {
  await visit.page.setViewportSize({ width: 960, height: 700 });
  await visit.open(link(REDEFINING, "&models=rec-env,box-env&step=99"));
  await staysUnderTheMouse(visit.page, visit.page.locator("#first"), () => visit.says("#position", "bookkeeping"));
});

test("the buttons of the stepper that trace writes stay under the mouse too", async (visit) => {
  const { page } = visit;
  await page.setViewportSize({ width: 1280, height: 600 });
  await visit.openNotes(evaldiff("trace", "--models", "frames", "--format", "html", "-e", DEEP));
  await page.waitForSelector('.stepper[aria-busy="false"]');
  await page.getByRole("slider").fill("54");
  await page.setViewportSize({ width: 1280, height: await page.evaluate(() => document.body.offsetHeight - 60) });
  await staysUnderTheMouse(page, page.getByRole("button", { name: "First" }), () => visit.says(".status", "Step 1 of"));
});

/** Whether the first element that fits the selector is inside the part of its box that shows. */
const isInView = ([box, selector]) => {
  const [outer, inner] = [box, `${box} ${selector}`].map((it) => document.querySelector(it)?.getBoundingClientRect());
  return (
    Boolean(inner) &&
    inner.top >= outer.top &&
    inner.bottom <= outer.bottom &&
    inner.left >= outer.left &&
    inner.right <= outer.right
  );
};

test(
  "on a phone, the marked name is in view in the stepper's source and in its diagram",
  async (visit) => {
    const long = `(define total 1) ; ${"a remark that wraps ".repeat(9)}\n(+ total 2)`;
    await visit.open(link(long, "&models=frames&step=3"));
    assert.deepEqual(await visit.texts(".excerpt mark"), ["total"]);
    assert(await visit.page.evaluate(isInView, [".excerpt", "mark"]));
    const wide = "(define base 1) (define (f n) (if (= n 0) base (+ 1 (f (- n 1))))) (f 5)";
    await visit.open(link(wide, "&models=frames&step=1"));
    const steps = Number(await visit.page.locator(".number").first().getAttribute("max"));
    let lookups = 0;
    for (let step = 2; step <= steps; step++) {
      await visit.page.locator("#controls #next").dispatchEvent("click");
      await visit.says("#position", `Step ${step} of`);
      const found = visit.page.locator(".drawing text", { hasText: "found here" });
      if ((await found.count()) === 0) continue;
      lookups++;
      const { x, width } = await found.boundingBox();
      assert(x >= 0 && x + width <= 320, `at step ${step} the name is at ${x}`);
    }
    assert(lookups > 10);
  },
  { viewport: { width: 320, height: 640 } },
);

test(
  "on a phone, a long program opens with its marked name in view, and the page stays at its top",
  async (visit) => {
    await visit.open(link(`${"; a remark that is long enough to wrap on a phone\n".repeat(300)}${REDEFINING}`));
    await visit.page.waitForFunction(isInView, [".cm-scroller", "mark"]);
    assert.equal(await visit.page.evaluate("scrollY"), 0);
  },
  { viewport: { width: 320, height: 640 } },
);
