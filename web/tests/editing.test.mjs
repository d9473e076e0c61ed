// Typing, choosing models and examples, and asking why.
import assert from "node:assert/strict";

import { REDEFINING, evaldiff, inBrowser, link } from "./support.mjs";

const test = inBrowser();

test("the page opens on an example, with its outcomes, its explanation and the place marked", async (visit) => {
  await visit.open();
  assert.deepEqual(await visit.answers(), { subst: "125", "box-env": "125", "rec-env": "110", "option-ref": "110" });
  await visit.says("#headline", "The models diverge (redefinition)");
  await visit.says(".passage", "tax (line 2) is used between two of its definitions");
  assert.deepEqual(await visit.texts("#editor mark"), ["tax"]);
});

test("outcomes follow the keys, and an error shows in place", async (visit) => {
  await visit.open(link("", "&models=subst"));
  await visit.page.click(".cm-content");
  await visit.page.keyboard.type("(define x 20)\n(+ x (if)");
  await visit.settled();
  await visit.says("#results .problem", "line 2");
  await visit.page.keyboard.type(")");
  await visit.settled();
  assert.equal((await visit.texts(".cm-lintRange-error")).join(""), "(if)");
  assert.deepEqual(await visit.texts(".cm-matchingBracket"), ["(", ")"]);
  assert((await visit.texts("#editor .keyword")).includes("define"));
  await visit.page.keyboard.press("ArrowLeft");
  await visit.page.keyboard.press("ArrowLeft");
  await visit.page.keyboard.type(" #t 22 0");
  await visit.settled();
  assert.deepEqual(await visit.answers(), { subst: "42" });
  assert.deepEqual(await visit.texts(".cm-lintRange-error"), []);
});

test("ML is highlighted and run as ML", async (visit) => {
  await visit.open(link("let rec xs = 1 :: xs in List.hd xs", "&models=ocaml"));
  await visit.page.getByLabel("Notation").selectOption("ml");
  await visit.settled();
  assert.deepEqual(await visit.answers(), { ocaml: "1" });
  assert((await visit.texts("#editor .keyword")).includes("rec"));
});

test("models are ticked, and composed by changing a choice", async (visit) => {
  const { page } = visit;
  await visit.open(link(REDEFINING, "&models=rec-env,box-env"));
  await page.locator("#chips").getByLabel("box-env").uncheck();
  await page.getByText("All models").click();
  await page.locator("#more input[value=frames]").check();
  await visit.settled();
  assert.deepEqual(await visit.answers(), { "rec-env": "1", frames: "2" });
  await page.getByText("Change a rule").click();
  await page.selectOption("#compose-choice", "top-define");
  await page.selectOption("#compose-setting", "global");
  await visit.settled();
  assert.deepEqual(await visit.answers(), { "rec-env": "1", "rec-env+top-define=global": "2", frames: "2" });
});

test("an example brings its models, and Back brings the old text", async (visit) => {
  await visit.open(link("'mine"));
  await visit.page.getByLabel("Examples, by cause").selectOption("dynamic-scope/textbook.scm");
  await visit.says("#headline", "dynamic-scope");
  assert("dynamic" in (await visit.answers()));
  await visit.page.goBack();
  await visit.says(".values", "mine");
});

test("an answer gets the belief that the command line names", async (visit) => {
  const program = "(define x 1) (define (f) x) (define (g x) (f)) (g 2)";
  const { models } = JSON.parse(evaldiff("run", "--json", "--answer", "2", "-e", program));
  await visit.open(link(program));
  await visit.page.fill("#answer", "2");
  await visit.page.keyboard.press("Enter");
  await visit.says(".belief", "holds that");
  assert.deepEqual(await visit.texts(".belief > summary > strong"), models);
  await visit.page.locator(".belief > summary").first().click();
  await visit.page.locator(".belief button", { hasText: "Step through" }).first().click();
  await visit.says("#position", "They diverge here.");
});

test("Find another gives new programs on which the chosen models diverge", async (visit) => {
  for (const models of ["rec-env,box-env", "scheme,copy-calls", "subst,subst+early-use=error"]) {
    await visit.open(link("1", `&models=${models}`));
    const programs = new Set();
    for (const _ of [1, 2]) {
      await visit.press("Find another");
      await visit.says("#about", "Found among");
      await visit.settled();
      programs.add(await visit.program());
      assert.equal(
        JSON.parse(evaldiff("run", "--json", "--models", models, "-e", await visit.program())).verdict,
        "diverge",
      );
    }
    assert.equal(programs.size, 2);
  }
  await visit.follow(link("1", "&models=subst"));
  await visit.press("Find another");
  await visit.says("#about", "it takes two models");
});

test("the text survives a reload, even one that comes at once or is too long for an address", async (visit) => {
  await visit.open();
  for (const [text, value] of [
    ["(+ 40 2)", "42"],
    [`;${"(".repeat(200_000)}\n7`, "7"],
  ]) {
    await visit.write(text);
    await visit.page.reload();
    await visit.settled();
    assert.equal((await visit.answers()).subst, value);
  }
});

test("Back returns to a text that is too long for an address", async (visit) => {
  await visit.open();
  await visit.write(`'mine ;${"(".repeat(200_000)}`);
  await visit.page.getByLabel("Examples, by cause").selectOption("dynamic-scope/textbook.scm");
  await visit.says("#headline", "dynamic-scope");
  await visit.page.goBack();
  await visit.says(".values", "mine");
});

test("ML opens on an example of its own, and Find another stays in ML", async (visit) => {
  await visit.open("#syntax=ml");
  assert.match(await visit.program(), /let rec/);
  await visit.press("Find another");
  await visit.says("#about", "Found among");
  assert.equal(await visit.page.inputValue("#syntax"), "ml");
});

test("a composed model that is unticked can be ticked again, even after an example", async (visit) => {
  const composed = "rec-env+top-define=global";
  const box = visit.page.locator("#chips").getByLabel(composed);
  await visit.open(link(REDEFINING, `&models=rec-env,${composed}`));
  await box.click();
  await visit.settled();
  assert.deepEqual(await visit.answers(), { "rec-env": "1" });
  assert.equal(await visit.page.evaluate(() => document.activeElement.value), composed);
  await visit.page.getByLabel("Examples, by cause").selectOption("redefinition/textbook.scm");
  await visit.says(".values", "110");
  await box.check();
  await visit.settled();
  assert.equal((await visit.answers())[composed], "125");
});

test("the verdict on an answer goes when the answer is edited", async (visit) => {
  await visit.open(link("(+ 1 2)", "&answer=3"));
  await visit.says("#diagnosis", "3 is right");
  await visit.page.locator("#answer").press("End");
  await visit.page.keyboard.type("4");
  assert.deepEqual(await visit.texts("#diagnosis"), [""]);
  await visit.write("(+ 30 4)");
  await visit.says("#diagnosis", "34 is right");
});

test("Step through hands the focus to the stepper", async (visit) => {
  await visit.open(link("(define x 1) (define (f) x) (define (g x) (f)) (g 2)", "&answer=2"));
  await visit.page.locator(".belief > summary").first().click();
  await visit.page.locator(".belief button", { hasText: "Step through" }).first().press("Enter");
  await visit.says("#position", "They diverge here.");
  assert.equal(await visit.page.evaluate(() => document.activeElement.id), "next");
  await visit.page.keyboard.press("Home");
  await visit.says(".said", "define x");
});

test("Stop stays for as long as a hunt goes on, and ends it", async (visit) => {
  const { page } = visit;
  // Each round waits for the test, so the hunt is never over too soon.
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (String(message).includes('"kind":"find"')) window.runRound = () => post.call(this, message);
      else post.call(this, message);
    };
  });
  // No program of Scheme makes these two diverge.
  await visit.open(link("1", "&models=ocaml,ocaml+integers=unbounded"));
  await visit.press("Find another");
  await visit.says("#run", "Stop");
  await page.evaluate(() => {
    window.labels = new Set(["Stop"]);
    const note = (changes) => changes.forEach((change) => labels.add(change.addedNodes[0].textContent));
    new MutationObserver(note).observe(document.getElementById("run"), { childList: true });
  });
  for (const count of ["2,000", "4,000"]) {
    await page.evaluate("runRound()");
    await visit.says("#about", `${count} generated programs so far`);
  }
  assert.deepEqual(await page.evaluate("[...labels]"), ["Stop"]);
  await visit.press("Stop");
  await visit.says("#about", "You stopped the hunt after 4,000");
  await visit.says("#run", "Run");
});
