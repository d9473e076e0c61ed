// Written by ../src/tests/protocol.rs from the Rust types, which have the comments.

export type AnswerReport = {
  verdict: Words,
  taught: string,
  passages: Array<PlacedPassage>,
  remarks: Array<Words>,
  beliefs: Array<Belief>,
  leftOut: string | null,
};

export type Belief = {
  model: string,
  holds: Words,
  explanations: Array<PlacedPassage>,
};

export type Catalog = {
  defaults: Array<string>,
  taught: Array<NameAndSummary>,
  beliefs: Array<NameAndSummary>,
  choices: Array<ChoiceSettings>,
  dialects: Array<string>,
  topics: Array<Topic>,
  steps: number,
  standard: string,
};

export type ChoiceSettings = {
  name: string,
  settings: Array<NameAndSummary>,
};

export type ChosenModel = {
  name: string,
  settings: Array<string>,
};

export type DiagramFiles = {
  svg: string,
  tikz: string,
};

export type Effort = "glance" | "full";

export type Example = {
  program: string,
  syntax: string,
  models: Array<string>,
  teaches: Words,
};

export type FoundProgram = {
  program: string,
  syntax: string,
  cause: string,
};

export type Job = {
  program: string,
  syntax: string,
  dialect: string,
  foldCase: boolean,
  steps: string,
  models: Array<string>,
};

export type Lines = {
  last: Array<string>,
  leftOut: string | null,
};

export type MachineState = {
  step: number,
  code: Words,
  remark: Words,
  place: Place,
  calls: Array<string>,
  output: string,
  description: string,
  svg: string,
  files: DiagramFiles,
};

export type NameAndSummary = {
  name: string,
  summary: Words,
};

export type Panel = {
  model: string,
  steps: number,
  moves: boolean,
  state: MachineState | null,
};

export type Place = {
  from: number,
  to: number,
  line: number,
};

export type PlacedPassage = {
  label: string,
  opening: Words,
  sides: Array<[string, Words]>,
  closing: Words,
  place: Place | null,
  suggestion: [Words, Array<string>] | null,
};

export type Problem = {
  message: Words,
  hint: Words,
  place: Place | null,
};

export type Replies = {
  catalog: Catalog,
  roster: Array<ChosenModel>,
  example: Example,
  run: RunResults,
  step: Step | null,
  answer: AnswerReport,
  find: SearchRound,
  translate: Translations,
};

export type Request = {
  "kind": "catalog",
  syntax: string, } | {
  "kind": "roster",
  models: Array<string>, } | {
  "kind": "example",
  id: string, } | {
  "kind": "run",
  job: Job,
  effort: Effort, } | {
  "kind": "step",
  job: Job,
  at: StepAddress,
  hideDead: boolean, } | {
  "kind": "answer",
  job: Job,
  answer: string,
  taught: string, } | {
  "kind": "find",
  job: Job,
  round: number,
  seen: Array<string>, } | {
  "kind": "translate",
  job: Job,
};

export type RunResults = {
  verdict: string,
  headline: Words,
  isPartial: boolean,
  outcomes: Array<SharedOutcome>,
  taught: string,
  failure: PlacedPassage | null,
  differences: Array<PlacedPassage>,
  explanations: Array<PlacedPassage>,
  notes: Array<PlacedPassage>,
  remarks: Array<Words>,
  suggested: Array<string>,
};

export type SearchRound = {
  tried: number,
  found: FoundProgram | null,
};

export type SharedOutcome = {
  models: Array<string>,
  end: string,
  values: Lines,
  output: Lines,
  stop: StopMessage | null,
  difference: Words,
};

export type Step = {
  rows: number,
  row: number,
  divergence: number | null,
  name: string,
  status: string,
  apology: string | null,
  panels: Array<Panel>,
  legend: Words,
  conclusion: Words,
};

export type StepAddress = number | string;

export type StopMessage = {
  words: Words,
  place: Place | null,
};

export type Topic = {
  title: string,
  examples: Array<[string, string]>,
};

export type Translations = {
  listings: Array<[Words, string]>,
  sentences: Array<Words>,
};

export type Words = Array<[string, string]>;
