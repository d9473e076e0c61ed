// Runs the program as it changes: a glance at once, and the full run when the typing pauses.

import { element } from "./dom";
import type { Engine } from "./engine";
import type { Lane, Result } from "./lane";
import type { Job, RunResults } from "./protocol";
import type { ResultsView } from "./results";
import { PROGRAM_KEYS, jobOf, type Store } from "./state";

/**
 * The milliseconds between a glance and the rest. A browser may take seconds to end a busy worker,
 * so a run that looks long waits longer.
 */
const PAUSE = { short: 120, long: 500 };

/** Work that ends sooner than this is not announced. */
const NOTICEABLE = 250;

/** The parts of the page that wait for the outcomes. */
export interface Follower {
  /** What it shows is out of date. */
  forget(): void;
  /** Without results, the program has not run. */
  follow(results: RunResults | undefined): void;
}

export class Runner {
  private readonly section = element("results");
  private readonly control = element<HTMLButtonElement>("run");
  private readonly progress = element("progress");
  private readonly fullRuns: Lane;
  private pause: number | undefined;
  private announcement: number | undefined;
  private isAnnounced = false;
  private isPartial = false;

  constructor(
    private readonly engine: Engine,
    private readonly glances: Lane,
    private readonly store: Store,
    private readonly view: ResultsView,
    private readonly followers: Follower[],
  ) {
    this.fullRuns = engine.newLane();
    engine.onChange = () => this.showActivity();
    store.watch([...PROGRAM_KEYS, "models"], () => void this.run());
    this.control.addEventListener("click", () => (this.isAnnounced ? this.stop() : void this.run()));
  }

  private async run(): Promise<void> {
    const [job, { linkDamage }] = [jobOf(this.store.state), this.store.state];
    this.endPause();
    this.glances.drop();
    this.fullRuns.drop();
    for (const follower of this.followers) follower.forget();
    if (linkDamage) return this.refuse(linkDamage);
    this.setPhase("stale", "");
    const glance = await this.glances.ask("run", { job, effort: "glance" });
    if (glance === "dropped") return;
    if (glance === "stopped") this.view.showNothing("You stopped the run before it had a result.");
    const results = this.take(glance);
    if (!results) return this.setPhase("done", "");
    this.isPartial = results.isPartial;
    this.setPhase("running", this.isPartial ? "Some runs have not finished. They go on up to the step limit." : "");
    this.pause = setTimeout(() => void this.complete(job, results), this.isPartial ? PAUSE.long : PAUSE.short);
    this.showActivity();
  }

  private refuse(linkDamage: string): void {
    this.view.showDamagedLink(linkDamage);
    for (const follower of this.followers) follower.follow(undefined);
    this.setPhase("done", "");
  }

  private async complete(job: Job, glance: RunResults): Promise<void> {
    const asked = this.fullRuns.ask("run", { job, effort: "full" });
    this.endPause();
    for (const follower of this.followers) follower.follow(glance);
    const full = await asked;
    if (full === "dropped") return;
    if (full === "stopped") return this.showStopped();
    const results = this.take(full);
    if (results && String(results.suggested) !== String(glance.suggested)) {
      for (const follower of this.followers) follower.follow(results);
    }
    this.setPhase("done", "");
  }

  private take(result: Exclude<Result<RunResults>, "dropped">): RunResults | undefined {
    if (result !== "stopped" && "done" in result) {
      this.view.show(result.done);
      return result.done;
    }
    if (result !== "stopped") this.view.showProblem(result.problem);
    for (const follower of this.followers) follower.follow(undefined);
    return undefined;
  }

  private stop(): void {
    if (this.pause !== undefined) {
      this.endPause();
      for (const follower of this.followers) follower.follow(undefined);
      this.showStopped();
    }
    this.engine.stop();
    this.showActivity();
  }

  private showStopped(): void {
    const rest = this.isPartial
      ? "A model that had not finished might have done so later."
      : "The outcomes are final, but a cause may not be.";
    this.setPhase("done", `You stopped the run. ${rest}`);
  }

  private endPause(): void {
    clearTimeout(this.pause);
    this.pause = undefined;
  }

  private setPhase(phase: "stale" | "running" | "done", progress: string): void {
    this.section.dataset.phase = phase;
    this.progress.textContent = progress;
  }

  /** One button is both Run and Stop, so that it never loses the focus. */
  private showActivity(): void {
    const announce = (isAnnounced: boolean): void => {
      clearTimeout(this.announcement);
      [this.isAnnounced, this.announcement] = [isAnnounced, undefined];
      this.control.textContent = isAnnounced ? "Stop" : "Run";
      this.control.classList.toggle("busy", isAnnounced);
    };
    // The pause before the full run is part of the same work.
    if (this.pause !== undefined && (this.isPartial || this.isAnnounced)) announce(true);
    else if (!this.engine.isBusy) announce(false);
    else if (!this.isAnnounced) this.announcement ??= setTimeout(() => announce(true), NOTICEABLE);
  }
}
