// All that the page shows follows from this state, and a link is this state spelled out.
// The format is stable: see docs/browser.md, and render/src/playground.rs, which writes links too.

import type { Job } from "./protocol";

/** A value is kept as the link has it. The crates say what is wrong with one. */
export interface State extends Job {
  /** The stepper's models, unless it is left to choose. */
  trace: string[];
  step: string;
  hideDead: boolean;
  answer: string;
  taught: string;
}

export interface Link {
  fields: Partial<State>;
  isEmbedded: boolean;
}

export const BLANK: State = {
  program: "",
  syntax: "scheme",
  dialect: "",
  foldCase: false,
  steps: "",
  models: [],
  trace: [],
  step: "",
  hideDead: false,
  answer: "",
  taught: "",
};

export function jobOf({ program, syntax, dialect, foldCase, steps, models }: State): Job {
  return { program, syntax, dialect, foldCase, steps, models };
}

export function readLink(fragment: string): Link {
  // A plus is itself, as in `(+ 1 2)` and in a composed model's name.
  const given = new URLSearchParams(fragment.replace(/^#/, "").replaceAll("+", "%2B"));
  const text = (key: string): string | undefined => given.get(key) ?? undefined;
  const list = (key: string): string[] | undefined =>
    text(key)
      ?.split(",")
      .filter((name) => name.trim());
  const isOn = (key: string): boolean => !["0", "false"].includes(text(key) ?? "0");
  const fields: Partial<State> = {
    program: text("program")
      ?.replace(/^\ufeff/, "")
      .replace(/\r\n?/g, "\n"),
    syntax: text("syntax") || undefined,
    dialect: text("dialect"),
    foldCase: isOn("fold-case"),
    steps: text("steps"),
    models: list("models"),
    trace: list("trace"),
    step: text("step"),
    hideDead: isOn("hide-dead"),
    answer: text("answer"),
    taught: text("for"),
  };
  const present = Object.entries(fields).filter(([, value]) => value !== undefined);
  return { fields: Object.fromEntries(present), isEmbedded: isOn("embed") };
}

/** Brackets and stars are encoded too, so that a link survives Markdown and chat. */
function encoded(text: string): string {
  const escaped = new URLSearchParams({ text }).toString().slice("text=".length);
  return escaped.replaceAll("+", "%20").replaceAll("*", "%2A").replaceAll("_", "%5F");
}

export function writeLink(state: State): string {
  const optional: [string, string][] = [
    ["syntax", state.syntax === BLANK.syntax ? "" : encoded(state.syntax)],
    ["dialect", encoded(state.dialect)],
    ["fold-case", state.foldCase ? "1" : ""],
    ["steps", encoded(state.steps)],
    ["trace", state.trace.map(encoded).join(",")],
    ["step", state.step.split(",").map(encoded).join(",")],
    ["hide-dead", state.hideDead ? "1" : ""],
    ["answer", encoded(state.answer)],
    ["for", encoded(state.taught)],
  ];
  const rest = optional.filter(([, value]) => value).map(([key, value]) => `&${key}=${value}`);
  return `#program=${encoded(state.program)}&models=${state.models.map(encoded).join(",")}${rest.join("")}`;
}

/** An edit changes the current entry of the history, a visit makes a new one, and an arrival comes from one. */
export type Change = "edit" | "visit" | "arrival";

type Listener = (state: State, change: Change) => void;

export class Store {
  private readonly listeners: [keys: (keyof State)[], Listener][] = [];

  constructor(public state: State) {}

  /** The listener hears of every visit and arrival, and of an edit to one of these keys. */
  watch(keys: (keyof State)[], listener: Listener): void {
    this.listeners.push([keys, listener]);
  }

  change(fields: Partial<State>, change: Change = "edit"): void {
    const before = this.state;
    const after = (this.state = { ...before, ...fields });
    const differs = (key: keyof State): boolean => String(before[key]) !== String(after[key]);
    for (const [keys, listener] of this.listeners) {
      if (change !== "edit" || keys.some(differs)) listener(this.state, change);
    }
  }
}

export const ALL_KEYS = Object.keys(BLANK) as (keyof State)[];

/** Those that say how the text is read and run, whichever the models. */
export const PROGRAM_KEYS: (keyof State)[] = ["program", "syntax", "dialect", "foldCase", "steps"];
