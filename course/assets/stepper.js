// Turns each table of steps into a stepper. Without this script, the table itself is shown.
const add = (parent, tag, className = "", text = "") =>
  parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));

// Shows one file with a place marked: "file line column line column", all from 0.
function showSource(panel, files, place) {
  const [file = 0, firstLine = -1, firstColumn, lastLine = -1, lastColumn] = place ? place.split(" ").map(Number) : [];
  panel.file.textContent = files.length > 1 ? files[file].dataset.name : "";
  panel.source.replaceChildren();
  files[file].content.textContent.split("\n").forEach((text, number) => {
    const line = add(panel.source, "span", "line");
    if (number < firstLine || number > lastLine) return line.append(text, "\n");
    const start = number === firstLine ? firstColumn : Math.max(0, text.search(/\S/));
    const end = number === lastLine ? lastColumn : text.length;
    line.append(text.slice(0, start));
    add(line, "mark", "", text.slice(start, end));
    line.append(text.slice(end), "\n");
  });
  const mark = panel.source.querySelector("mark");
  if (mark) panel.source.scrollTop = mark.offsetTop - panel.source.clientHeight / 3;
}

// One model's snapshots, each as the HTML of a figure. They are stored compressed, in base 64.
async function unpack(template) {
  const bytes = Uint8Array.from(atob(template.content.textContent), (byte) => byte.charCodeAt(0));
  const html = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return (await new Response(html).text()).split("</figure>");
}

const parse = (html) => Object.assign(document.createElement("template"), { innerHTML: html }).content.firstChild;

function makePanel(parent, model) {
  const panel = add(parent, "div");
  const name = add(panel, "strong", "", model);
  const titled = (title, className) => {
    const box = add(facts, "div");
    add(box, "small", "", title);
    return add(box, "pre", className);
  };
  const file = add(panel, "small", "file");
  const source = add(panel, "pre", "listing source");
  const said = add(panel, "p", "said");
  const facts = add(panel, "div", "facts");
  const calls = titled("pending calls, newest first", "calls");
  const output = titled("output so far", "output");
  return { model, name, file, source, said, calls, output, drawing: add(panel, "div", "drawing") };
}

for (const stepper of document.querySelectorAll(".stepper")) {
  const rows = [...stepper.querySelectorAll("tr.step")];
  if (rows.length === 0) continue;
  let snapshots;
  const files = stepper.querySelectorAll("template.source");
  const parting = rows.findIndex((row) => row.classList.contains("parting"));
  const isGap = (row) => row.classList.contains("gap");
  const models = [...stepper.querySelectorAll("thead th")].slice(1).map((heading) => heading.textContent);

  const controls = add(stepper, "div", "controls");
  const pair = add(stepper, "div", "pair");
  const panels = models.map((model) => makePanel(pair, model));
  let current = 0;
  const moves = [
    ["Home", "First", () => 0],
    ["ArrowLeft", "← Back", () => current - 1],
    ["ArrowRight", "Next →", () => current + 1],
    ...(parting >= 0 ? [["p", "Divergence (p)", () => parting]] : []),
    ["End", "Last", () => rows.length - 1],
  ];
  for (const [, label, target] of moves) {
    add(controls, "button", "", label).addEventListener("click", () => show(target()));
  }
  const slider = Object.assign(add(controls, "input"), { type: "range", min: 0, max: rows.length - 1, ariaLabel: "Step" });
  slider.addEventListener("input", () => show(Number(slider.value)));
  const status = add(controls, "span", "status");
  status.setAttribute("role", "status");

  function statusOf(row) {
    const isLast = current === rows.length - 1;
    if (isGap(row)) return row.cells[1].textContent + (isLast ? " The run goes on, and this page does not." : "");
    const label = row.cells[0].textContent;
    const where =
      models.length === 1
        ? `Step ${label} of ${rows.at(-1).cells[0].textContent}`
        : `Position ${current + 1} of ${rows.length}: ${label}`;
    return where + (isLast ? " (the end)" : "");
  }

  function show(step) {
    current = slider.value = Math.min(Math.max(step, 0), rows.length - 1);
    status.textContent = statusOf(rows[current]);
    // A model that takes no step stays as it was, unless steps have been left out since.
    const since = rows.slice(0, current + 1).findLastIndex(isGap) + 1;
    panels.forEach((panel, side) => {
      const cells = rows.slice(since, current + 1).map((row) => row.cells[side + 1]);
      const latest = cells.findLast((cell) => cell.dataset.step);
      const { step, snapshot, place } = latest?.dataset ?? {};
      const figure = latest && snapshots && parse(snapshots[side][snapshot]);
      const idle = isGap(rows[current]) ? "" : "(takes no step)";
      panel.name.textContent = panel.model + (step ? `, step ${step}` : "");
      panel.said.replaceChildren(...(latest && latest === cells.at(-1) ? latest.cloneNode(true).childNodes : [idle]));
      showSource(panel, files, place);
      panel.calls.textContent = figure ? figure.dataset.calls || "(none)" : "";
      panel.output.textContent = figure ? figure.dataset.output || "(none)" : "";
      panel.drawing.replaceChildren(...(figure?.childNodes ?? []));
      // If the next step's words took fewer lines, the diagram below them would move.
      if (stepper.open) panel.said.style.minHeight = `${panel.said.getBoundingClientRect().height}px`;
    });
    // If the page grew shorter, the browser would scroll it, and move the buttons from under the mouse.
    pair.style.minHeight = `${pair.offsetHeight}px`;
  }

  // A page that is only a stepper answers the keys wherever the focus is.
  (stepper.open ? document : stepper).addEventListener("keydown", (event) => {
    const move = moves.find(([key]) => key === event.key);
    if (move && stepper.open && !event.altKey && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      show(move[2]());
    }
  });
  stepper.querySelector(".scroll").hidden = true;
  stepper.append(stepper.querySelector(".conclusion"));
  show(0);
  stepper.ariaBusy = "true";
  Promise.all([...stepper.querySelectorAll("template.snapshots")].map(unpack)).then((unpacked) => {
    [snapshots, stepper.ariaBusy] = [unpacked, "false"];
    show(current);
  });
}
