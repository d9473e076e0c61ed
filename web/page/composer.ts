// Composing a model, by changing one choice of another.

import { element, fill, offer, sentence, words } from "./dom";
import type { Engine } from "./engine";
import { withModels } from "./models";
import type { Store } from "./state";

export class Composer {
  private readonly model = element<HTMLSelectElement>("compose-model");
  private readonly choice = element<HTMLSelectElement>("compose-choice");
  private readonly setting = element<HTMLSelectElement>("compose-setting");
  private chosen = "";

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
  ) {
    store.watch(["models", "syntax"], () => this.draw());
    this.model.addEventListener("change", () => {
      this.chosen = this.model.value;
      this.draw();
    });
    this.choice.addEventListener("change", () => this.draw());
    this.setting.addEventListener("change", () => this.compose());
  }

  /** A row of the table stays, to be compared with. A composed model changes in place. */
  private compose(): void {
    const base = this.chosen;
    const [made] = this.engine.roster([`${base}+${this.choice.value}=${this.setting.value}`]);
    if (!made) return;
    this.chosen = made.name;
    const inItsPlace = base.includes("+") ? [made.name] : [base, made.name];
    const models = this.store.state.models.flatMap((name) => (name === base ? inItsPlace : [name]));
    this.store.change(withModels([...new Set(models)]));
    this.draw();
  }

  private draw(): void {
    const { models, syntax } = this.store.state;
    const members = this.engine.roster(models).filter(({ settings }) => settings.length > 0);
    const member = members.find(({ name }) => name === this.chosen) ?? members[0];
    const { choices } = this.engine.catalog(syntax);
    const position = Math.max(0, this.choice.selectedIndex);
    const [choice, setting] = [choices[position], member?.settings[position] ?? ""];
    if (!choice) return;
    this.chosen = member?.name ?? "";
    offer(
      this.model,
      members.map(({ name }) => name),
      this.chosen,
      "(choose a model first)",
    );
    offer(
      this.choice,
      choices.map(({ name }) => name),
      choice.name,
    );
    offer(
      this.setting,
      choice.settings.map(({ name }) => name),
      setting,
    );
    this.setting.disabled = !member;
    const meaning = choice.settings.find(({ name }) => name === setting)?.summary;
    fill(element("compose-meaning"), meaning && words(sentence(meaning)));
  }
}
