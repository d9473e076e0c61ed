// Choosing the models to compare.

import { element, fill, make, plain, words } from "./dom";
import type { Engine } from "./engine";
import type { Catalog, NameAndSummary } from "./protocol";
import type { State, Store } from "./state";

/** The stepper's models and its step belong to the models that were chosen before. */
export function withModels(models: string[]): Partial<State> {
  return { models, trace: [], step: "" };
}

export class ModelChooser {
  private offered: string[] = [];
  /**
   * These stay on offer until the page shows another program. A composed model stays even then, since
   * no list has it.
   */
  private unticked: string[] = [];
  private catalog: Catalog;

  constructor(
    engine: Engine,
    private readonly store: Store,
  ) {
    this.catalog = engine.catalog(store.state.syntax);
    store.watch(["models", "syntax"], ({ models, syntax }, change) => {
      this.catalog = engine.catalog(syntax);
      const stays = (name: string): boolean => change === "edit" || name.includes("+");
      this.unticked = this.unticked.filter((name) => stays(name) && !models.includes(name));
      this.offered = this.inOrder([...this.catalog.defaults, ...this.unticked, ...models]);
      this.draw();
    });
  }

  private inOrder(names: string[]): string[] {
    const rows = [...this.catalog.taught, ...this.catalog.beliefs].map((row) => row.name);
    const position = (name: string): number => rows.indexOf(name.split("+")[0] ?? "");
    return [...new Set(names)].sort((a, b) => position(a) - position(b) || a.length - b.length || a.localeCompare(b));
  }

  private box(name: string, list: string): HTMLInputElement {
    const box = make("input", { type: "checkbox", value: name, "data-key": `${list} ${name}` });
    box.checked = this.store.state.models.includes(name);
    box.addEventListener("change", () => {
      const others = this.store.state.models.filter((model) => model !== name);
      if (!box.checked) this.unticked.push(name);
      this.store.change(withModels(this.inOrder(box.checked ? [...others, name] : others)));
    });
    return box;
  }

  private draw(): void {
    const { taught, beliefs } = this.catalog;
    const chip = (name: string): HTMLElement => {
      const title = plain([...taught, ...beliefs].find((row) => row.name === name)?.summary ?? []);
      return make("label", { class: "chip", title }, this.box(name, "chip"), name.slice(0, 400));
    };
    const item = ({ name, summary }: NameAndSummary): HTMLElement =>
      make(
        "label",
        { class: "item" },
        this.box(name, "list"),
        make("span", {}, make("strong", {}, name), ": ", words(summary)),
      );
    fill(element("chips"), ...this.offered.map(chip));
    fill(element("taught-models"), ...taught.map(item));
    fill(element("student-models"), ...beliefs.map(item));
  }
}
