// The drawer that shows the program in JavaScript and Python.
import assert from "node:assert/strict";

import { evaldiff, inBrowser, link } from "./support.mjs";

const test = inBrowser();

test("the drawer has the command's translations, and follows the program", async (visit) => {
  const program = '(define (f) (define a (list a "<b>")) a) (f)';
  await visit.open(link(program));
  await visit.page.click("#translations summary");
  await visit.page.waitForSelector("#translated li");
  const wanted = ["javascript", "javascript-var", "python"].map((to) =>
    evaldiff("translate", "--to", to, "-e", program).trimEnd(),
  );
  assert.deepEqual(await visit.page.locator("#translated pre").allTextContents(), wanted);
  assert.match((await visit.texts("#translated li")).join(), /ReferenceError.*undefined.*UnboundLocalError/);

  await visit.follow(link("(call/cc car)"));
  await visit.page.waitForSelector("#translated li:has-text('there is no translation')");
  assert.equal(await visit.page.locator("#translated pre").count(), 0);
});
