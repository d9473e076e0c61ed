// Programs to start from: the corpus, and those that a hunt finds.

import { element, fill, make, problem, words } from "./dom";
import type { Engine } from "./engine";
import type { Lane } from "./lane";
import type { FoundProgram, Job, Problem } from "./protocol";
import { ALL_KEYS, BLANK, PROGRAM_KEYS, jobOf, type Change, type State, type Store } from "./state";

const OPENING = { scheme: "redefinition/textbook.scm", ml: "rejected-recursion/textbook.ml" };

/** A hunt gives up after this many rounds, and the next goes on from there. */
const ROUNDS = 30;

export class Examples {
  private readonly list = element<HTMLSelectElement>("examples");
  private readonly about = element("about");
  private readonly lane: Lane;
  private readonly seen: string[] = [];
  private round = 0;
  /** Whether the keys are moving through the list, which chooses each example on the way. */
  private isKeyed = false;
  /** Whether the page shows an example that the keys chose, just as it came. */
  private isPassing = false;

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
    this.list.addEventListener("keydown", () => (this.isKeyed = true));
    for (const type of ["pointerdown", "blur"]) {
      this.list.addEventListener(type, () => (this.isKeyed = this.isPassing = false));
    }
    // All the examples that the keys pass share one entry of the history.
    this.list.addEventListener(
      "change",
      () => void this.open(this.list.value, {}, this.isPassing ? "replacement" : "visit"),
    );
    store.watch(ALL_KEYS, () => (this.isPassing = false));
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
    return this.open(fields.syntax === "ml" ? OPENING.ml : OPENING.scheme, fields, "arrival");
  }

  private async open(id: string, fields: Partial<State>, change: Change): Promise<void> {
    this.lane.drop();
    const result = await this.lane.ask("example", { id });
    if (typeof result === "string") return;
    if ("problem" in result) return this.showProblem(result.problem);
    const { teaches, ...example } = result.done;
    this.store.change({ ...BLANK, ...example, ...fields }, change);
    this.isPassing = this.isKeyed && change !== "arrival";
    this.list.value = id;
    fill(this.about, words(teaches));
  }

  private async find(): Promise<void> {
    const job = jobOf(this.store.state);
    let tried = 0;
    let inScheme: FoundProgram | null = null;
    const count = (): string => `${tried.toLocaleString("en")} generated programs`;
    this.lane.drop();
    fill(this.about, "Hunting for a program that parts these models…");
    for (let left = ROUNDS; left > 0; left--) {
      const result = await this.lane.ask("find", { job, round: this.round++, seen: this.seen });
      if (result === "dropped") return;
      if (result === "stopped") return fill(this.about, `You stopped the hunt after ${count()}.`);
      if ("problem" in result) return this.showProblem(result.problem);
      tried += result.done.tried;
      const { found } = result.done;
      if (found?.syntax === job.syntax) return this.show(found, job, count());
      inScheme ??= found;
      fill(this.about, `Hunting for a program that parts these models: ${count()} so far…`);
    }
    if (inScheme) return this.show(inScheme, job, count());
    fill(
      this.about,
      `None of ${count()} gave a new one that is fit to teach from. The models may still differ: see the examples, or hunt again.`,
    );
  }

  private showProblem(found: Problem): void {
    fill(
      this.about,
      problem(found, () => {}),
    );
  }

  private show({ program, syntax, cause }: FoundProgram, job: Job, among: string): void {
    this.seen.push(program);
    this.store.change({ ...BLANK, program, syntax, models: job.models, taught: this.store.state.taught }, "visit");
    const inScheme =
      syntax === job.syntax ? "" : " It is in Scheme, since no new one was found that runs the same in ML.";
    const isPlain = job.dialect && syntax === "scheme" ? " It is in plain Scheme, not your dialect." : "";
    fill(this.about, `Found among ${among}, and shrunk. It shows ${cause}.${inScheme || isPlain}`);
  }
}
