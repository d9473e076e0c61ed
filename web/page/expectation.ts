// "What did you expect?": the beliefs that would give a student's answer.

import { button, element, fill, make, offer, passage, problem, sentence, words, type Reveal } from "./dom";
import type { Engine } from "./engine";
import type { Lane } from "./lane";
import { withModels } from "./models";
import type { AnswerReport, RunResults } from "./protocol";
import type { Follower } from "./runner";
import { jobOf, type Store } from "./state";

export class Expectation implements Follower {
  private readonly answer = element<HTMLInputElement>("answer");
  private readonly taught = element<HTMLSelectElement>("taught");
  private readonly body = element("diagnosis");
  private readonly lane: Lane;

  constructor(
    engine: Engine,
    private readonly store: Store,
    private readonly reveal: Reveal,
  ) {
    this.lane = engine.newLane();
    store.watch(["answer"], ({ answer }) => {
      this.answer.value = answer;
      this.forget();
    });
    this.answer.addEventListener("input", () => store.change({ answer: this.answer.value }));
    store.watch(["taught", "syntax", "models"], ({ taught, syntax, models }) => {
      const catalog = engine.catalog(syntax);
      const names = new Set([...catalog.taught.map((row) => row.name), ...models]);
      offer(this.taught, [...names], taught || catalog.standard);
    });
    const ask = (): void => void this.ask();
    // Not a form, which a sandboxed frame would refuse to submit.
    element("ask").addEventListener("click", ask);
    this.answer.addEventListener("keydown", (event) => event.key === "Enter" && ask());
    this.taught.addEventListener("change", () => {
      store.change({ taught: this.taught.value });
      ask();
    });
  }

  forget(): void {
    this.lane.drop();
    fill(this.body);
  }

  follow(results: RunResults | undefined): void {
    if (!results) return;
    if (!this.store.state.taught) this.taught.value = results.taught;
    void this.ask();
  }

  private async ask(): Promise<void> {
    const { state } = this.store;
    this.forget();
    if (!state.answer.trim() || state.linkDamage) return;
    fill(this.body, make("p", { class: "remark" }, "Trying the models…"));
    const result = await this.lane.ask("answer", {
      job: jobOf(state),
      answer: state.answer,
      taught: this.taught.value,
    });
    if (result === "stopped") fill(this.body, make("p", { class: "remark" }, "You stopped this."));
    else if (result === "dropped") return;
    else if ("problem" in result) fill(this.body, problem(result.problem, this.reveal));
    else this.show(result.done);
  }

  private show({ verdict, taught, passages, remarks, beliefs, leftOut }: AnswerReport): void {
    const belief = ({ model, holds, explanations }: AnswerReport["beliefs"][number]): HTMLElement => {
      const compare = button(`Step through ${taught} and ${model}`, model, () => {
        this.store.change({ ...withModels([taught, model]), step: "parting" }, "visit");
      });
      return make(
        "details",
        { class: "belief" },
        make("summary", {}, make("strong", {}, model), " holds that ", words(holds), "."),
        ...explanations.map((it) => passage(it.label, it, this.reveal)),
        compare,
      );
    };
    fill(
      this.body,
      make("p", {}, words(sentence(verdict))),
      ...passages.map((it) => passage(it.label, it, this.reveal)),
      ...remarks.map((it) => make("p", { class: "remark" }, words(it))),
      beliefs.length > 0 && make("p", {}, "These models give your answer:"),
      ...beliefs.map(belief),
      leftOut && make("p", { class: "remark" }, leftOut),
    );
  }
}
