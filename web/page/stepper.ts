// Stepping through one model or two. Each step is drawn when it is asked for.

import { element, fill, make, offer, problem, words, type Reveal } from "./dom";
import type { Lane } from "./lane";
import { PanelView } from "./panel";
import type { RunResults, Step } from "./protocol";
import type { Follower } from "./runner";
import { READING_KEYS, jobOf, type Change, type State, type Store } from "./state";

export class Stepper implements Follower {
  private readonly section = element("stepper");
  private readonly slider = element<HTMLInputElement>("slider");
  private readonly title = element("stepper-title");
  private readonly panels: PanelView[];
  private suggested: string[] | undefined;
  private shown: Step | undefined;
  /** The row that was last asked for, which the drawing may have yet to reach. */
  private row = 0;
  private requests = 0;
  /** Whether the reader has come for a step, so that the page goes there once it is drawn. */
  private isAwaited = false;
  /** Whether the stepper's models came with a step, as Share writes them, and so belong to that program. */
  private areModelsOfTheStep = false;

  constructor(
    private readonly lane: Lane,
    private readonly store: Store,
    private readonly reveal: Reveal,
  ) {
    const template = element<HTMLTemplateElement>("panel").content.firstElementChild as HTMLElement;
    this.panels = ["First", "Second"].map((ordinal, side) => {
      const panel = new PanelView(element("panels").appendChild(template.cloneNode(true) as HTMLElement));
      panel.model.ariaLabel = `${ordinal} model to step through`;
      panel.number.ariaLabel = `Step of the ${ordinal.toLowerCase()} model`;
      panel.model.addEventListener("change", () => this.chooseModels());
      panel.number.addEventListener("change", () => {
        const wanted = Math.min(Math.max(1, Math.round(panel.number.valueAsNumber) || 1), Number(panel.number.max));
        void this.go(side === 0 ? `${wanted}` : `0,${wanted}`);
      });
      return panel;
    });
    const moves: [id: string, key: string, target: () => number | string][] = [
      ["first", "Home", () => 0],
      ["back", "ArrowLeft", () => this.row - 1],
      ["next", "ArrowRight", () => this.row + 1],
      ["parting", "p", () => (this.shown?.divergence === null ? this.row : "parting")],
      ["last", "End", () => "end"],
    ];
    for (const [id, , target] of moves) element(id).addEventListener("click", () => void this.go(target()));
    element("controls").addEventListener("keydown", (event) => {
      const move = moves.find(([, key]) => key === event.key);
      if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      void this.go(move[2]());
    });
    this.slider.addEventListener("input", () => void this.go(this.slider.valueAsNumber));
    store.watch(READING_KEYS, (state, change) => (change === "edit" ? this.leaveStep() : this.arrive(state, change)));
    // A phone's window changes its height as it scrolls, but only another width lays the parts out afresh.
    let width = innerWidth;
    addEventListener("resize", () => {
      if (width !== innerWidth) this.releaseHeights();
      width = innerWidth;
    });
    const hideDead = element<HTMLInputElement>("hide-dead");
    store.watch(["hideDead"], (state) => (hideDead.checked = state.hideDead));
    hideDead.addEventListener("change", () => {
      store.change({ hideDead: hideDead.checked });
      if (this.shown) void this.draw(this.row);
    });
  }

  /** With more than two models, a step's number says nothing without the stepper's own. */
  shared = (state: State): State =>
    state.step && state.trace.length === 0 && state.models.length > 2 ? { ...state, trace: this.models() } : state;

  private arrive({ step }: State, change: Change): void {
    this.isAwaited = this.areModelsOfTheStep = step !== "";
    this.suggested = undefined;
    // The button that asked for this step goes with the old results, and the stepper's own may be hidden yet.
    if (step && change === "visit") this.title.focus({ preventScroll: true });
  }

  /** The steps of another program are other steps. */
  private leaveStep(): void {
    const trace = this.areModelsOfTheStep ? [] : this.store.state.trace;
    this.isAwaited = this.areModelsOfTheStep = false;
    this.store.change({ step: "", trace });
  }

  forget(): void {
    this.lane.drop();
    this.shown = undefined;
    this.section.dataset.phase = "stale";
  }

  follow(results: RunResults | undefined): void {
    this.forget();
    this.suggested = results?.suggested;
    this.releaseHeights();
    if (results) void this.draw(this.store.state.step);
    else this.showInstead(make("p", { class: "remark" }, "The steps show here once the program has run."));
  }

  private models(): string[] {
    const { trace, models } = this.store.state;
    if (trace.length > 0) return trace;
    return models.length <= 2 ? models : (this.suggested ?? []);
  }

  private chooseModels(): void {
    const trace = [...new Set(this.panels.map((panel) => panel.model.value))].filter(Boolean);
    this.areModelsOfTheStep = false;
    this.store.change({ trace, step: "" });
    this.forget();
    void this.draw("");
  }

  private async go(at: number | string): Promise<void> {
    if (!this.shown) return;
    if (typeof at === "number") at = this.row = Math.min(Math.max(at, 0), this.shown.rows - 1);
    const step = await this.draw(at);
    if (step) this.store.change({ step: at === "end" || at === "parting" ? at : step.name });
  }

  private async draw(at: number | string): Promise<Step | undefined> {
    const [job, request] = [{ ...jobOf(this.store.state), models: this.models() }, ++this.requests];
    const names = this.store.state.models;
    this.panels.forEach((panel, side) => {
      const offered = side === 0 ? names : ["", ...names.filter((name) => name !== job.models[0])];
      offer(panel.model, offered, job.models[side] ?? "", "(no second model)");
    });
    const result = await this.lane.ask("step", { job, at, hideDead: this.store.state.hideDead });
    if (result === "dropped") return undefined;
    if (result === "stopped")
      this.showInstead(make("p", { class: "remark" }, "You stopped the trace. Run starts it again."));
    else if ("problem" in result) this.showInstead(problem(result.problem, this.reveal));
    else if (!result.done) this.showInstead(make("p", { class: "remark" }, "This program takes no steps."));
    else return this.show(result.done, job.program, request === this.requests);
    return undefined;
  }

  private show(step: Step, program: string, isLatest: boolean): Step {
    this.shown = step;
    this.section.dataset.phase = "done";
    fill(element("stepper-notice"), step.apology && make("p", { class: "problem" }, step.apology));
    this.slider.max = String(step.rows - 1);
    if (isLatest) this.slider.valueAsNumber = this.row = step.row;
    const steps = step.panels.map(({ model, state }) => `${model} at step ${state?.step ?? 0}`);
    this.slider.ariaValueText = steps.join(", ");
    element("parting").hidden = step.divergence === null;
    element("position").textContent = step.status;
    element("position").classList.toggle("alarm", step.row === step.divergence);
    this.panels.forEach((panel, side) => panel.show(step.panels[side], program));
    fill(element("conclusion"), words(step.conclusion));
    fill(element("legend"), words(step.legend));
    for (const part of this.steadyParts()) part.style.minHeight = `${part.getBoundingClientRect().height}px`;
    if (this.isAwaited && document.activeElement === this.title) element("next").focus({ preventScroll: true });
    // In a frame, scrollIntoView would scroll the notes around it too.
    if (this.isAwaited) scrollBy(0, this.section.getBoundingClientRect().top);
    this.isAwaited = false;
    return step;
  }

  /**
   * These grow but never shrink while one program is stepped through. If the page grew shorter, the
   * browser would scroll it, and move the buttons from under the mouse. If a step's words took
   * fewer lines, the diagram below them would move.
   */
  private steadyParts(): HTMLElement[] {
    const aboveDiagrams = this.section.querySelectorAll<HTMLElement>(".panel:not(.empty) > .said");
    return [element("controls"), ...aboveDiagrams, element("panels"), this.section];
  }

  private releaseHeights(): void {
    for (const part of this.steadyParts()) part.style.minHeight = "";
  }

  private showInstead(notice: HTMLElement): void {
    [this.shown, this.isAwaited] = [undefined, false];
    this.section.dataset.phase = this.suggested ? "failed" : "absent";
    fill(element("stepper-notice"), notice);
    for (const panel of this.panels) panel.show(undefined, "");
  }
}
