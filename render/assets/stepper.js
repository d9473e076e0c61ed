// Turns each table of steps into a stepper. Without this script, the table itself is shown.
for (const stepper of document.querySelectorAll(".stepper")) {
  const rows = [...stepper.querySelectorAll("tr.step")];
  const diagrams = stepper.querySelectorAll("template");
  const parting = Math.max(0, rows.findIndex((row) => row.classList.contains("parting")));
  const add = (parent, tag, className = "", text = "") =>
    parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));

  const controls = add(stepper, "div", "controls");
  const pair = add(stepper, "div", "pair");
  const panels = [...stepper.querySelectorAll("thead th")].slice(1).map((heading) => {
    const panel = add(pair, "div");
    add(panel, "strong", "", heading.textContent);
    return { said: add(panel, "p", "said"), drawing: add(panel, "div") };
  });
  let current = 0;
  const moves = [
    ["Home", "First", () => 0],
    ["ArrowLeft", "← Back", () => current - 1],
    ["ArrowRight", "Next →", () => current + 1],
    ["p", "Parting (p)", () => parting],
    ["End", "Last", () => rows.length - 1],
  ];
  for (const [, label, target] of moves) {
    add(controls, "button", "", label).addEventListener("click", () => show(target()));
  }
  const status = add(controls, "span", "status");
  status.setAttribute("role", "status");

  function show(step) {
    current = Math.min(Math.max(step, 0), rows.length - 1);
    status.textContent = `Step ${current + 1} of ${rows.length}: ${rows[current].cells[0].textContent}`;
    panels.forEach((panel, side) => {
      const cells = rows.slice(0, current + 1).map((row) => row.cells[side + 1]);
      const said = [...cells[current].cloneNode(true).childNodes];
      panel.said.replaceChildren(...(said.length ? said : ["(takes no step)"]));
      // A model that takes no step keeps its last picture.
      const drawn = cells.findLast((cell) => cell.dataset.diagram);
      panel.drawing.replaceChildren(drawn ? diagrams[drawn.dataset.diagram].content.cloneNode(true) : "");
    });
  }

  stepper.addEventListener("keydown", (event) => {
    const move = moves.find(([key]) => key === event.key);
    if (move && stepper.open && !event.altKey && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      show(move[2]());
    }
  });
  stepper.querySelector(".scroll").hidden = true;
  show(0);
}
