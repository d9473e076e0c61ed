// Puts the parts together, and opens whatever the address names.

import { Address } from "./address";
import { Composer } from "./composer";
import { element } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { Examples } from "./examples";
import { Expectation } from "./expectation";
import { readLink } from "./link";
import { ModelChooser } from "./models";
import { connectOptions } from "./options";
import { ResultsView } from "./results";
import { Runner } from "./runner";
import { connectSharing } from "./share";
import { BLANK, Store } from "./state";
import { Stepper } from "./stepper";
import { connectTranslations } from "./translations";

function start(engine: Engine): void {
  const glances = engine.newLane().prepared();
  const store = new Store(BLANK);
  const editor = new Editor(element("editor"), store);
  const stepper = new Stepper(engine.newLane(), store, editor.reveal);
  const expectation = new Expectation(engine, store, editor.reveal);
  new Runner(engine, glances, store, new ResultsView(editor), [stepper, expectation]);
  connectTranslations(engine.newLane(), store);
  new ModelChooser(engine, store);
  new Composer(engine, store);
  const examples = new Examples(engine, store);
  const address = new Address(store, stepper.shared);
  connectOptions(engine, store);
  connectSharing(store, stepper.shared);
  document.body.className = address.isEmbedded ? "embedded" : "whole";

  const arrive = (): void => {
    if (readLink(location.hash).isEmbedded !== address.isEmbedded) return location.reload();
    const fields = address.enter();
    const names = fields.models ?? engine.catalog(BLANK.syntax).defaults;
    const given = { ...fields, models: engine.roster(names).map(({ name }) => name) };
    if (fields.program === undefined) void examples.openFirst(given);
    else store.change({ ...BLANK, ...given }, "arrival");
  };
  // Unlike `hashchange`, this comes as the address changes, and between two entries that have the same one.
  addEventListener("popstate", arrive);
  element("reset").addEventListener("click", () => {
    address.discardEdits();
    arrive();
  });
  arrive();
}

function whyNotLoaded(error: unknown): string {
  if (location.protocol === "file:")
    return "This page must come from a web server: a browser does not let a file load WebAssembly.";
  if (origin === "null") return "This page cannot load in a sandboxed frame that lacks allow-same-origin.";
  return `evaldiff could not be loaded (${String(error)}). It needs a browser with WebAssembly. Reload to try again.`;
}

Engine.load().then(start, (error: unknown) => (element("loading").textContent = whyNotLoaded(error)));
