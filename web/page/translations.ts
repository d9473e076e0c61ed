// The program in JavaScript and Python, while their drawer is open.

import { element, fill, make, words } from "./dom";
import type { Lane } from "./lane";
import { PROGRAM_KEYS, jobOf, type Store } from "./state";

export function connectTranslations(lane: Lane, store: Store): void {
  const drawer = element<HTMLDetailsElement>("translations");
  const body = element("translated");
  const say = (text: string): void => fill(body, make("p", { class: "remark" }, text));

  const show = async (): Promise<void> => {
    lane.drop();
    drawer.hidden = store.state.syntax === "ml";
    if (drawer.hidden || !drawer.open) return fill(body);
    const result = await lane.ask("translate", { job: jobOf(store.state) });
    if (result === "dropped") return;
    if (result === "stopped") return say("You stopped the translation.");
    if ("problem" in result) return say("There is no translation until the program can be read.");
    const { listings, sentences } = result.done;
    fill(
      body,
      ...listings.flatMap(([title, code]) => [make("p", {}, words(title)), make("pre", { tabindex: "0" }, code)]),
      make("ul", {}, ...sentences.map((sentence) => make("li", {}, words(sentence)))),
    );
  };
  drawer.addEventListener("toggle", () => void show());
  store.watch(PROGRAM_KEYS, () => void show());
}
