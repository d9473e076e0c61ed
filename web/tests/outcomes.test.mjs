// The page gives what the command line gives.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

import { ROOT, evaldiff, inBrowser, link, objects } from "./support.mjs";

const test = inBrowser();

const [MODELS, STEPS] = ["all,students", "20000"];

/** Gives the number of programs. */
async function holdToTheCommandLine(visit, folder) {
  const expected = objects(evaldiff("run", "--json", "--models", MODELS, "--steps", STEPS, folder));
  await visit.open();
  for (const { file, outcomes, verdict, causes } of expected) {
    const syntax = file.endsWith(".ml") ? "ml" : "scheme";
    await visit.follow(
      link(readFileSync(resolve(ROOT, file), "utf8"), `&models=${MODELS}&steps=${STEPS}&syntax=${syntax}`),
    );
    const inLines = ({ values, output, end }) => ({
      values,
      output: output ? output.replace(/\n$/, "").split("\n") : [],
      end,
    });
    const wanted = Object.entries(outcomes).map(([model, outcome]) => [model, inLines(outcome)]);
    assert.deepEqual(await visit.outcomes(), Object.fromEntries(wanted), file);
    const [headline] = await visit.texts("#headline");
    assert.equal(/diverge|stops at the same place/.test(headline), verdict === "diverge", file);
    const labels = await visit.page.locator(".passage .label").allTextContents();
    for (const cause of causes) assert(labels.includes(`${cause}: `), `${file}: no ${cause} in ${labels}`);
  }
  return expected.length;
}

async function inFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "evaldiff-"));
  await work(folder).finally(() => rmSync(folder, { recursive: true }));
}

test("every program of the corpus, under every model", async (visit) => {
  assert((await holdToTheCommandLine(visit, "corpus")) > 80);
});

test("generated programs", (visit) =>
  inFolder(async (folder) => {
    const count = process.env.EVALDIFF_PROGRAMS ?? "30";
    evaldiff("generate", "--programs", count, "--out", join(folder, "scheme"));
    evaldiff("generate", "--programs", count, "--syntax", "ml", "--out", join(folder, "ml"));
    assert.equal(await holdToTheCommandLine(visit, folder), 2 * count);
  }));

test("floats, and numbers that do not fit WebAssembly's 32 bits", (visit) =>
  inFolder(async (folder) => {
    const programs = {
      scm: [
        "(make-vector 4294967297)",
        "(make-string 4294967297)",
        "(make-list 4294967297 0)",
        "(list-tail '(1 2) 4294967297)",
        "(list-ref '(1 2) 4294967297)",
        "(vector-ref (vector 1 2) 4294967297)",
        '(substring "abc" 0 4294967297)',
        "(integer->char 4294967361)",
        "(* 4294967297 4294967297 4294967297)",
        "(expt 2 4294967297)",
        "(sqrt 2) (exp 1) (log 3) (sin 1) (cos 1) (tan 1) (asin .5) (acos .5) (atan 2) (atan 1 -2) (expt 2 .3)",
        "(exp 1000) (exp -1000) (log 0.) (sin +inf.0) (expt 0. -1.) (expt -2. 3.) (expt +nan.0 0.) (atan -0. -1) (expt 2. -1074)",
      ],
      ml: [
        "String.make 4294967297 'a'",
        'String.sub "abc" 2147483648 2147483649',
        "List.init 4294967297 (fun x -> x)",
        "List.nth [1; 2] 4294967297",
        '"abc".[4294967297]',
        "max_int + 1",
        "1 lsl 40",
      ],
    };
    for (const [extension, texts] of Object.entries(programs)) {
      texts.forEach((text, number) => writeFileSync(join(folder, `${number}.${extension}`), text));
    }
    assert.equal(await holdToTheCommandLine(visit, folder), Object.values(programs).flat().length);
  }));
