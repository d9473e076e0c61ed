// Marks a quiz. An answer is read as in oracle/src/answer/mod.rs.
(() => {
  const FAILS = ["error", "err", "fails", "exception"];
  const FILLERS = ["then", "prints", "an", "it"];
  const TRUTHS = new Map([["true", "#t"], ["#true", "#t"], ["false", "#f"], ["#false", "#f"]]);

  function wordsOf(text) {
    const spaced = text.toLowerCase().replace(/[([{]/g, " ( ").replace(/[)\]}]/g, " ) ").replace(/\u2212/g, "-");
    return spaced.split(/[\s,;'"`‘’“”]+/).filter(Boolean);
  }

  function asMeant(literal) {
    const words = [];
    for (const word of literal.filter((it) => !FILLERS.includes(it))) {
      const isFirst = words.at(-1) === "(";
      if (isFirst && word === "vector") words.splice(-1, 0, "#");
      else if (word === "empty" || word === "null") words.push("(", ")");
      else if (!isFirst || word !== "list") words.push(TRUTHS.get(word) ?? word.replace(/^([+-]?\d+)\.0*$/, "$1"));
    }
    return words;
  }

  // An error without a line is each error, and so the right one if there is one.
  function replyTo(text, replies) {
    const literal = wordsOf(text);
    const meant = asMeant(literal);
    const bare = meant.map((word) => word.replace(/[:.!]+$/, ""));
    const close = bare.findIndex((word) => FAILS.includes(word));
    const rest = bare.slice(close);
    const line = Number(rest.includes("line") ? rest[rest.indexOf("line") + 1] : rest.length === 2 ? rest[1] : NaN);
    const fitting = replies.filter(({ dataset }) => {
      const spells = (words) => dataset.spellings.split(";").includes(words.join(" "));
      if (!dataset.line) return spells(literal) || spells(meant);
      return close >= 0 && spells(meant.slice(0, close)) && (Number.isNaN(line) || line === Number(dataset.line));
    });
    return fitting.find((it) => it.matches(".right")) ?? fitting[0];
  }

  const forms = [...document.querySelectorAll(".ask")];
  const firstTries = new Map();
  const score = Object.assign(document.createElement("p"), { className: "score", role: "status" });
  const tally = () => {
    const right = [...firstTries.values()].filter(Boolean).length;
    score.textContent = `Answered: ${firstTries.size} of ${forms.length}. Right at the first try: ${right}.`;
  };
  for (const form of forms) {
    const replies = [...form.querySelectorAll(".reply[data-spellings]")];
    const show = (shown) => form.querySelectorAll(".reply").forEach((it) => (it.hidden = it !== shown));
    form.addEventListener("input", () => show(null));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const answer = new FormData(form).get("answer");
      const reply = form.querySelector("[type=radio]") ? replies[answer] : replyTo(answer, replies);
      show(reply ?? form.querySelector(".otherwise"));
      if (!firstTries.has(form)) firstTries.set(form, Boolean(reply?.matches(".right")));
      tally();
    });
  }
  document.querySelector("main").append(score);
  tally();
})();
