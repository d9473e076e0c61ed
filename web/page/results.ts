// The outcomes, and why they differ.

import { element, fill, make, passage, placeButton, plain, problem, sentence, words } from "./dom";
import type { Editor, Fault } from "./editor";
import type { Lines, SharedOutcome, Place, PlacedPassage, Problem, RunResults } from "./protocol";

const COLOURS = 5;

export class ResultsView {
  private readonly headline = element("headline");
  private readonly body = element("results-body");
  private shown = "";

  constructor(private readonly editor: Editor) {}

  show(results: RunResults): void {
    const { headline, failure, outcomes, differences, explanations, notes, remarks } = results;
    const faults = outcomes.flatMap(({ models, end, stop }): Fault[] =>
      stop?.place && end !== "limit"
        ? [{ place: stop.place, message: `${models.join(", ")}: ${plain(stop.words)}`, severity: "warning" }]
        : [],
    );
    const places = [...differences, ...notes].flatMap(({ place }): Place[] => (place ? [place] : []));
    this.editor.annotate(faults, places);
    // A full run most often confirms the glance, and to draw it again would undo a selection.
    if (this.shown === JSON.stringify(results)) return;
    this.replace(
      plain(sentence(headline)),
      ...(failure ? [passage(failure.label, failure, this.editor.reveal)] : []),
      make(
        "table",
        { class: "outcomes" },
        make(
          "thead",
          {},
          make("tr", {}, make("th", { scope: "col" }, "model"), make("th", { scope: "col" }, "outcome")),
        ),
        make("tbody", {}, ...outcomes.map((outcome, number) => this.row(outcome, number))),
      ),
      ...remarks.map((remark) => make("p", { class: "remark" }, words(remark))),
      ...differences.map((it) => passage(it.label, it, this.editor.reveal)),
      ...notes.map((it) => passage(`note (${it.label})`, it, this.editor.reveal)),
      ...(explanations.length > 0 ? [this.everyCause(explanations)] : []),
    );
    this.shown = JSON.stringify(results);
  }

  showProblem(found: Problem): void {
    const message = `${plain(found.message)}. ${plain(sentence(found.hint))}`;
    this.editor.annotate(found.place ? [{ place: found.place, message, severity: "error" }] : [], []);
    this.replace(
      found.place ? "The program cannot be read." : "There is no result.",
      problem(found, this.editor.reveal),
    );
  }

  showDamagedLink(damage: string): void {
    const hint =
      "Ask for the link again, and copy the whole of it. If you changed it on purpose, take out any check=… that it has.";
    this.editor.annotate([], []);
    this.replace(
      "This link is damaged, so nothing was run.",
      problem({ message: [["plain", damage]], hint: [["plain", hint]], place: null }, this.editor.reveal),
    );
  }

  showNothing(why: string): void {
    this.editor.annotate([], []);
    this.replace(why);
  }

  private everyCause(explanations: PlacedPassage[]): HTMLElement {
    return make(
      "details",
      { class: "causes" },
      make("summary", {}, "Every cause, with the experiment that proves it"),
      ...explanations.map((it) => passage(it.label, it, this.editor.reveal)),
    );
  }

  private replace(headline: string, ...children: HTMLElement[]): void {
    if (this.headline.textContent !== headline) this.headline.textContent = headline;
    fill(this.body, ...children);
    this.shown = "";
  }

  private row({ models, end, values, output, stop, difference }: SharedOutcome, number: number): HTMLElement {
    const names = models.flatMap((model, at) => [
      at > 0 && ", ",
      make("span", { class: "model" }, ...model.split(/(?=\+)/).flatMap((part) => [make("wbr"), part])),
    ]);
    const isEmpty = values.last.length === 0 && output.last.length === 0 && !stop;
    return make(
      "tr",
      { class: `group-${number % COLOURS}`, "data-end": end },
      make("th", { scope: "row" }, ...names),
      make(
        "td",
        {},
        lines(values, "values"),
        output.last.length > 0 && make("small", {}, "prints"),
        lines(output, "output"),
        stop && make("p", { class: "stop" }, words(stop.words), " ", placeButton(stop.place, this.editor.reveal)),
        difference.length > 0 && make("p", { class: "remark" }, "This is cut", words(difference), "."),
        isEmpty && "no value",
      ),
    );
  }
}

function lines({ last, leftOut }: Lines, kind: "values" | "output"): HTMLElement | false {
  const text = last.join("\n");
  const mayScroll = last.length > 8 || text.length > 200;
  const shown = make("pre", { class: kind, ...(mayScroll ? { tabindex: "0" } : {}) }, text);
  return last.length > 0 && make("div", {}, leftOut && make("small", {}, leftOut), shown);
}
