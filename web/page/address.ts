// Keeps the state in the address bar, and in the tab's storage for the moments when the address lags.

import { ALL_KEYS, readLink, writeLink, type Change, type State, type Store } from "./state";

/** Browsers refuse a longer address. */
export const MAX_LINK = 500_000;

/** Safari allows a page 100 changes of address in 30 seconds. */
const DELAY = 350;

interface Draft {
  address: string;
  state: State;
}

export class Address {
  readonly isEmbedded = readLink(location.hash).isEmbedded;
  private timer: number | undefined;
  private isSafe = true;

  /** `shared` gives the state as a link should have it. */
  constructor(
    store: Store,
    private readonly shared: (state: State) => State,
  ) {
    store.watch(ALL_KEYS, (state, change) => this.keep(state, change));
    addEventListener("beforeunload", (event) => {
      if (!this.isSafe) event.preventDefault();
    });
  }

  /** What was being edited here before a reload. */
  draft(): State | undefined {
    const [entry] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    if (entry?.type === "navigate" && !this.isEmbedded) return undefined;
    try {
      const draft: Draft | null = JSON.parse(sessionStorage.getItem(this.key()) ?? "null");
      return draft?.address === location.hash ? draft.state : undefined;
    } catch {
      return undefined;
    }
  }

  /** What this entry of the history holds in place of a link. */
  overflow(): State | undefined {
    return history.state ?? undefined;
  }

  /** A page of notes may embed several programs. Each keeps its own address, and so its own draft. */
  private key(): string {
    return `evaldiff ${location.pathname}${this.isEmbedded ? location.hash : ""}`;
  }

  private keep(state: State, change: Change): void {
    if (!this.isEmbedded) {
      if (change === "visit") this.flush();
      clearTimeout(this.timer);
      this.flush = () => {};
      if (change === "visit") this.show(state, "pushState");
      if (change === "edit") {
        this.flush = () => this.show(state, "replaceState");
        this.timer = setTimeout(this.flush, DELAY);
      }
    }
    this.save(state, change === "arrival");
  }

  /** Shows the latest edit now, if the address still lacks it. */
  private flush = (): void => {};

  private show(state: State, how: "pushState" | "replaceState"): void {
    const link = writeLink(this.shared(state));
    const fits = link.length <= MAX_LINK;
    try {
      history[how](fits ? null : state, "", fits ? link : "#too-long-for-a-link");
      this.save(state, fits);
    } catch {
      this.save(state, false);
    }
  }

  private save(state: State, isInAddress: boolean): void {
    try {
      sessionStorage.removeItem(this.key());
      sessionStorage.setItem(this.key(), JSON.stringify({ address: location.hash, state } satisfies Draft));
      this.isSafe = true;
    } catch {
      this.isSafe = isInAddress || this.isEmbedded;
    }
  }
}
