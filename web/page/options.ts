// How the text is read, and how long it may run.

import { element, offer } from "./dom";
import type { Engine } from "./engine";
import type { Store } from "./state";

export function connectOptions(engine: Engine, store: Store): void {
  const { dialects, steps: usual } = engine.catalog(store.state.syntax);
  const syntax = element<HTMLSelectElement>("syntax");
  const dialect = element<HTMLSelectElement>("dialect");
  const foldCase = element<HTMLInputElement>("fold-case");
  const steps = element<HTMLInputElement>("steps");
  steps.placeholder = usual.toLocaleString("en");
  syntax.addEventListener("change", () => store.change({ syntax: syntax.value }));
  dialect.addEventListener("change", () => store.change({ dialect: dialect.value }));
  foldCase.addEventListener("change", () => store.change({ foldCase: foldCase.checked }));
  steps.addEventListener("change", () => store.change({ steps: steps.value.trim() }));
  store.watch(["syntax", "dialect", "foldCase", "steps"], (state, change) => {
    syntax.value = state.syntax;
    offer(dialect, ["", ...dialects], state.dialect, "plain Scheme");
    foldCase.checked = state.foldCase;
    steps.value = state.steps;
    dialect.disabled = foldCase.disabled = state.syntax === "ml" && !state.dialect;
    // An option that a link has set should not act unseen.
    if (change === "arrival" && (state.dialect || state.foldCase || state.steps)) {
      element<HTMLDetailsElement>("options").open = true;
    }
  });
}
