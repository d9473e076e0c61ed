// Making elements. Text only ever becomes a text node, so a program cannot become markup.

import type { Place, Problem, PlacedPassage, Words } from "./protocol";

type Child = Node | string | null | undefined | false;

export function element<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  fill(made, ...children);
  return made;
}

/** An element with a `data-key` keeps the focus if a new one has the same key. */
export function fill(parent: Element, ...children: Child[]): void {
  const focused = parent.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
  parent.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
  if (focused) parent.querySelector<HTMLElement>(`[data-key="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}

export function button(label: string, key: string, action: () => void): HTMLButtonElement {
  const made = make("button", { type: "button", "data-key": key }, label);
  made.addEventListener("click", action);
  return made;
}

export function offer(select: HTMLSelectElement, values: string[], chosen: string, ifEmpty = ""): void {
  const all = values.includes(chosen) ? values : [...values, chosen];
  // Replacing the options would close a list that is open.
  if (String([...select.options].map((option) => option.value)) !== String(all) || select.length === 0) {
    fill(select, ...all.map((value) => make("option", { value }, value.slice(0, 200) || ifEmpty)));
  }
  select.value = chosen;
}

export function words(pieces: Words): DocumentFragment {
  const fragment = new DocumentFragment();
  for (const [style, text] of pieces) {
    if (style === "plain") fragment.append(text);
    else if (style === "marked") fragment.append(make("mark", {}, make("code", {}, text)));
    else fragment.append(make(style === "strong" ? "strong" : "code", {}, text));
  }
  return fragment;
}

export function plain(pieces: Words): string {
  return pieces.map(([, text]) => text).join("");
}

/** A clause as a sentence. A first word that is a model's name or code stays as it is. */
export function sentence(pieces: Words): Words {
  const capital = ([style, text]: Words[number]): Words[number] =>
    style === "plain" && /^[a-z]+[ ,:]/.test(text)
      ? [style, text.charAt(0).toUpperCase() + text.slice(1)]
      : [style, text];
  const end: Words = /[.?!]$/.test(plain(pieces)) && pieces.at(-1)?.[0] === "plain" ? [] : [["plain", "."]];
  return [...pieces.slice(0, 1).map(capital), ...pieces.slice(1), ...end];
}

export type Reveal = (place: Place) => void;

export function placeButton(place: Place | null, reveal: Reveal): HTMLElement | null {
  if (!place) return null;
  const made = button(`line ${place.line}`, `place ${place.from}`, () => reveal(place));
  made.className = "place";
  made.title = "Select this place in the program";
  return made;
}

export function problem({ message, hint, place }: Problem, reveal: Reveal): HTMLElement {
  return make(
    "div",
    { class: "problem" },
    make(
      "p",
      {},
      make("strong", {}, "Error: "),
      words(message),
      /[.?]$/.test(plain(message)) ? " " : ". ",
      placeButton(place, reveal),
    ),
    make("p", {}, words(sentence(hint))),
  );
}

export function passage(label: string, shown: PlacedPassage, reveal: Reveal): HTMLElement {
  const { opening, sides, closing, place, suggestion } = shown;
  const side = ([models, rest]: [string, Words]): HTMLElement =>
    make("li", {}, make("strong", {}, models), " ", words(rest));
  return make(
    "div",
    { class: "passage" },
    make("p", {}, make("strong", { class: "label" }, `${label}: `), words(opening), " ", placeButton(place, reveal)),
    sides.length > 0 && make("ul", {}, ...sides.map(side)),
    closing.length > 0 && make("p", {}, words(closing)),
    suggestion && make("p", {}, words(suggestion[0])),
    suggestion && make("pre", { class: "suggestion", tabindex: "0" }, suggestion[1].join("\n")),
  );
}
