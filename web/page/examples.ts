// Programs to start from: the corpus, and those that a hunt finds.

import { element, fill, make, problem, words } from "./dom";
import type { Engine } from "./engine";
import type { Lane } from "./lane";
import { BLANK, PROGRAM_KEYS, jobOf, type State, type Store } from "./state";

const OPENING = "redefinition/textbook.scm";

/** A hunt gives up after this many rounds, and the next goes on from there. */
const ROUNDS = 30;

export class Examples {
  private readonly list = element<HTMLSelectElement>("examples");
  private readonly about = element("about");
  private readonly lane: Lane;
  private readonly seen: string[] = [];
  private round = 0;

  constructor(
    engine: Engine,
    private readonly store: Store,
  ) {
    this.lane = engine.newLane();
    for (const { title, examples } of engine.catalog(BLANK.syntax).topics) {
      this.list.append(
        make("optgroup", { label: title }, ...examples.map(([value, name]) => make("option", { value }, name))),
      );
    }
    this.list.addEventListener("change", () => void this.open(this.list.value, {}, "visit"));
    element("find").addEventListener("click", () => void this.find());
    store.watch(PROGRAM_KEYS, () => {
      this.lane.drop();
      this.list.value = "";
      fill(this.about);
    });
    store.watch(["models"], () => {
      if (this.lane.isBusy) fill(this.about);
      this.lane.drop();
    });
  }

  /** For a link that has no program. Whatever else it has still holds. */
  openFirst(fields: Partial<State>): Promise<void> {
    return this.open(OPENING, fields, "arrival");
  }

  private async open(id: string, fields: Partial<State>, change: "visit" | "arrival"): Promise<void> {
    this.lane.drop();
    const result = await this.lane.ask("example", { id });
    if (typeof result === "string") return;
    if ("problem" in result)
      return fill(
        this.about,
        problem(result.problem, () => {}),
      );
    const { teaches, ...example } = result.done;
    this.store.change({ ...BLANK, ...example, ...fields }, change);
    this.list.value = id;
    fill(this.about, words(teaches));
  }

  private async find(): Promise<void> {
    const job = jobOf(this.store.state);
    let tried = 0;
    const count = (): string => `${tried.toLocaleString("en")} generated programs`;
    this.lane.drop();
    fill(this.about, "Hunting for a program that parts these models…");
    for (let left = ROUNDS; left > 0; left--) {
      const result = await this.lane.ask("find", { job, round: this.round++, seen: this.seen });
      if (result === "dropped") return;
      if (result === "stopped") return fill(this.about, `You stopped the hunt after ${count()}.`);
      if ("problem" in result)
        return fill(
          this.about,
          problem(result.problem, () => {}),
        );
      tried += result.done.tried;
      if (result.done.found) {
        const { program, syntax, cause } = result.done.found;
        this.seen.push(program);
        this.store.change({ ...BLANK, program, syntax, models: job.models, taught: this.store.state.taught }, "visit");
        const apology = syntax === job.syntax ? "" : " It is in Scheme, since ML has no form that runs the same.";
        return fill(this.about, `Found among ${count()}, and shrunk. It shows ${cause}.${apology}`);
      }
      fill(this.about, `Hunting for a program that parts these models: ${count()} so far…`);
    }
    fill(
      this.about,
      `None of ${count()} gave a new one that is fit to teach from. The models may still differ: see the examples, or hunt again.`,
    );
  }
}
