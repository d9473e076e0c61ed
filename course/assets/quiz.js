// Marks a quiz. Each question carries its marker as a grammar, which course/src/answer/grammar.rs describes.
(() => {
  function accepts(rules, whole, text) {
    const folded = text.replace(/[A-Z]/g, (capital) => capital.toLowerCase());
    const first = (at) => String.fromCodePoint(text.codePointAt(at));
    const choicesTried = new Map();
    // The offsets at which a rule can end, if it starts at one of `starts`.
    function advance(starts, id) {
      if (starts.length === 0) return starts;
      const [kind, part] = rules[id];
      const pastText = (within) => starts.filter((at) => within.startsWith(part, at)).map((at) => at + part.length);
      const past = (isIn) =>
        starts.filter((at) => at < text.length && part.includes(first(at)) === isIn).map((at) => at + first(at).length);
      switch (kind) {
        case "text":
          return pastText(folded);
        case "exact":
          return pastText(text);
        case "one":
          return past(true);
        case "none":
          return past(false);
        case "before":
          return starts.filter((at) => at === text.length || part.includes(first(at)));
        case "all":
          return part.reduce(advance, starts);
        case "any": {
          const key = `${id} ${starts}`;
          if (!choicesTried.has(key)) choicesTried.set(key, [...new Set(part.flatMap((it) => advance(starts, it)))]);
          return choicesTried.get(key);
        }
        case "repeat": {
          const ends = new Set(starts);
          for (const end of ends) advance([end], part).forEach((next) => ends.add(next));
          return [...ends];
        }
      }
    }
    return advance([0], whole).includes(text.length);
  }

  // An error without a line is each error, and so the right one if there is one.
  function replyTo(answer, form, replies) {
    const { rules, answers, doubtful, legible } = JSON.parse(form.dataset.marker);
    const is = (rule) => accepts(rules, rule, answer);
    const fitting = replies.filter((_, position) => is(answers[position]));
    const otherwise = () => form.querySelector(!is(doubtful) && is(legible) ? ".otherwise" : ".unreadable");
    return fitting.find((it) => it.matches(".right")) ?? fitting[0] ?? otherwise();
  }

  const forms = [...document.querySelectorAll(".ask")];
  const firstTries = new Map();
  const score = Object.assign(document.createElement("p"), { className: "score", role: "status" });
  const tally = () => {
    const right = [...firstTries.values()].filter(Boolean).length;
    score.textContent = `Answered: ${firstTries.size} of ${forms.length}. Right at the first try: ${right}.`;
  };
  for (const form of forms) {
    const replies = [...form.querySelectorAll(".right, .wrong")];
    const show = (shown) => form.querySelectorAll(".reply").forEach((it) => (it.hidden = it !== shown));
    form.addEventListener("input", () => show(null));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const answer = new FormData(form).get("answer");
      const reply = form.dataset.marker ? replyTo(answer, form, replies) : replies[answer];
      show(reply);
      if (!firstTries.has(form) && !reply.matches(".unreadable")) firstTries.set(form, reply.matches(".right"));
      tally();
    });
  }
  document.querySelector("main").append(score);
  tally();
})();
