// The download, the keyboard, small screens, dark mode and screen readers.
import assert from "node:assert/strict";
import axe from "axe-core";

import { REDEFINING, download, inBrowser, link } from "./support.mjs";

const test = inBrowser();

const BUSY = link(REDEFINING, "&models=subst,rec-env,box-env,rec-env+top-define=global&answer=1");

test("the download is under 1.5 MB gzipped", () => assert(download() < 1_500_000, `${download()} bytes`));

for (const [screen, viewport] of Object.entries({
  desktop: { width: 1280, height: 800 },
  phone: { width: 320, height: 640 },
})) {
  for (const colorScheme of ["light", "dark"]) {
    test(
      `a ${colorScheme} ${screen} has nothing that overflows or that axe objects to`,
      async (visit) => {
        const { page } = visit;
        await visit.open(BUSY);
        await visit.says(".belief", "holds that");
        await page.evaluate(axe.source);
        for (const drawer of await page.locator(".drawers summary").all()) {
          await drawer.click();
          const { violations } = await page.evaluate("axe.run()");
          assert.deepEqual(
            violations.map((it) => `${it.id}: ${it.nodes.map((node) => node.target)}`),
            [],
          );
          assert.equal(await page.evaluate("document.documentElement.scrollWidth"), viewport.width);
        }
        const [red] = (await page.evaluate("getComputedStyle(document.body).backgroundColor")).match(/\d+/);
        assert.equal(red < 128, colorScheme === "dark");
      },
      { viewport, colorScheme },
    );
  }
}

test("each figure has a text alternative", async (visit) => {
  await visit.open(link(REDEFINING, "&models=rec-env,box-env"));
  assert.equal(await visit.page.getByRole("img", { name: /\bx\b/ }).count(), 2);
  for (const text of await visit.texts(".description")) assert.match(text, /\bf\b/);
});

test("Tab reaches every control, and the editor does not trap it", async (visit) => {
  await visit.open(BUSY);
  await visit.says(".belief", "holds that");
  const count = await visit.page.evaluate(() => {
    const all = document.querySelectorAll("a, button, input, select, summary, .cm-content");
    window.unreached = new Set([...all].filter((it) => it.checkVisibility()));
    addEventListener("focusin", (event) => unreached.delete(event.target));
    return unreached.size;
  });
  assert(count > 25);
  for (let presses = 0; presses < 2 * count; presses++) await visit.page.keyboard.press("Tab");
  assert.deepEqual(await visit.page.evaluate(() => [...unreached].map((it) => it.outerHTML)), []);
});
