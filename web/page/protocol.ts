// What the page asks of the crates, and what they answer. The Rust side is ../src.

export type Words = ["plain" | "strong" | "code" | "marked", string][];

export interface Place {
  from: number;
  to: number;
  line: number;
}

export interface Job {
  program: string;
  syntax: string;
  dialect: string;
  foldCase: boolean;
  steps: string;
  models: string[];
}

export interface Problem {
  message: Words;
  hint: Words;
  place: Place | null;
}

export interface Said {
  label: string;
  opening: Words;
  sides: [string, Words][];
  closing: Words;
  place: Place | null;
}

export interface Row {
  name: string;
  summary: Words;
}

export interface Catalog {
  defaults: string[];
  taught: Row[];
  beliefs: Row[];
  choices: { name: string; settings: Row[] }[];
  dialects: string[];
  topics: { title: string; examples: [id: string, name: string][] }[];
  steps: number;
  standard: string;
}

export interface Member {
  name: string;
  settings: string[];
}

export interface Lines {
  last: string[];
  leftOut: string | null;
}

export interface Outcome {
  models: string[];
  end: string;
  values: Lines;
  output: Lines;
  stop: { words: Words; place: Place | null } | null;
  difference: Words;
}

export interface Results {
  verdict: "agree" | "diverge" | "inconclusive";
  headline: string;
  isPartial: boolean;
  outcomes: Outcome[];
  explanations: Said[];
  notes: Said[];
  remarks: Words[];
  taught: string;
  suggested: string[];
}

export interface MachineState {
  step: number;
  code: Words;
  remark: Words;
  place: Place;
  calls: string[];
  output: string;
  description: string;
  svg: string;
  files: { svg: string; tikz: string };
}

export interface Panel {
  model: string;
  steps: number;
  moves: boolean;
  state: MachineState | null;
}

export interface Step {
  rows: number;
  row: number;
  parting: number | null;
  name: string;
  status: string;
  apology: string | null;
  panels: Panel[];
  legend: Words;
  conclusion: Words;
}

export interface Diagnosed {
  verdict: Words;
  taught: string;
  right: Words;
  advice: Words | null;
  beliefs: { model: string; holds: Words; explanations: Said[] }[];
  leftOut: string | null;
}

export interface Found {
  program: string;
  syntax: string;
  cause: string;
}

/** For each kind of request: what it holds, and what comes back. */
export interface Requests {
  catalog: [{ syntax: string }, Catalog];
  roster: [{ models: string[] }, Member[]];
  example: [{ id: string }, { program: string; syntax: string; models: string[]; teaches: Words }];
  run: [{ job: Job; effort: "glance" | "full" }, Results];
  step: [{ job: Job; at: number | string; hideDead: boolean }, Step | null];
  answer: [{ job: Job; answer: string; taught: string }, Diagnosed];
  find: [{ job: Job; round: number; seen: string[] }, { tried: number; found: Found | null }];
}

export type Reply<T> = { done: T } | { problem: Problem };

export type ToWorker = WebAssembly.Module | string;

export type FromWorker = { reply: string; memory: number } | { crash: Crash; detail: string };

export type Crash = "stack" | "memory" | "bug";
