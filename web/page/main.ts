// Puts the parts together, and opens whatever the address names.

import { Address } from "./address";
import { Composer } from "./composer";
import { element } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { Examples } from "./examples";
import { Expectation } from "./expectation";
import { ModelChooser } from "./models";
import { connectOptions } from "./options";
import { ResultsView } from "./results";
import { Runner } from "./runner";
import { connectSharing } from "./share";
import { BLANK, Store, readLink, type State } from "./state";
import { Stepper } from "./stepper";

function start(engine: Engine): void {
  const glances = engine.newLane().prepared();
  const store = new Store(BLANK);
  const editor = new Editor(element("editor"), store);
  const stepper = new Stepper(engine.newLane(), store, editor.reveal);
  const expectation = new Expectation(engine, store, editor.reveal);
  new Runner(engine, glances, store, new ResultsView(editor), [stepper, expectation]);
  new ModelChooser(engine, store);
  new Composer(engine, store);
  const examples = new Examples(engine, store);
  const address = new Address(store, stepper.shared);
  connectOptions(engine, store);
  connectSharing(store, stepper.shared);
  document.body.className = address.isEmbedded ? "embedded" : "whole";

  const arrive = (fields: Partial<State>): void => {
    const names = fields.models ?? engine.catalog(BLANK.syntax).defaults;
    const given = { ...fields, models: engine.roster(names).map(({ name }) => name) };
    if (fields.program === undefined) void examples.openFirst(given);
    else store.change({ ...BLANK, ...given }, "arrival");
  };
  const follow = (): void => {
    const { fields, isEmbedded } = readLink(location.hash);
    if (isEmbedded !== address.isEmbedded) return location.reload();
    if (fields.step) stepper.scrollWhenDrawn();
    arrive(address.overflow() ?? fields);
  };
  store.watch([], ({ step }, change) => change === "visit" && step && stepper.scrollWhenDrawn());
  addEventListener("hashchange", follow);
  element("reset").addEventListener("click", follow);
  const draft = address.draft();
  if (draft) arrive(draft);
  else follow();
}

function whyNotLoaded(error: unknown): string {
  if (location.protocol === "file:")
    return "This page must come from a web server: a browser does not let a file load WebAssembly.";
  if (origin === "null") return "This page cannot load in a sandboxed frame that lacks allow-same-origin.";
  return `evaldiff could not be loaded (${String(error)}). It needs a browser with WebAssembly. Reload to try again.`;
}

Engine.load().then(start, (error: unknown) => (element("loading").textContent = whyNotLoaded(error)));
