// Walks through one method: each allocation of its start, then each MODI tableau.

import { get } from "../../api.js";
import { button, field, fill, h, option, setUnavailable } from "../../dom.js";
import { label, measure, number } from "../../format.js";
import { gridWindow } from "../../widgets/grid.js";
import { facts, note, reporting } from "../../widgets/panels.js";
import { allocationSentence, cellName, pivotSentence } from "./narration.js";
import { allocationTableau, pivotTableau } from "./tableaux.js";

const PAGE = 10;
const ARROWS = { ArrowLeft: -1, ArrowRight: 1 };
const NO_TABLEAUX = "Only the moves are kept for the fast method and for large tables, not the tableaux.";

export async function stepsTab(job, signal, method) {
  const load = (offset) => get(job.links.trace, { query: { method, offset, limit: PAGE }, signal });
  const [{ methods }, trace] = await Promise.all([get(job.links.comparison, { signal }), load(0)]);
  const onchange = () => (location.hash = `/jobs/${job.id}/steps/${choice.value}`);
  const choice = h(
    "select",
    { onchange, "data-key": "method" },
    methods.map((run) => option(run.method, label(run.method))),
  );
  choice.value = trace.method;
  return walkthrough(trace, stepReader(trace, load), field("Starting method", choice), signal);
}

/** Gives the step at an index, holding one page of them at a time. */
function stepReader(trace, load) {
  let held = { offset: 0, page: trace };
  return async (index) => {
    const offset = index - (index % PAGE);
    if (held.offset !== offset) {
      held = { offset, page: load(offset) };
      held.page.catch(() => (held = {}));
    }
    return (await held.page).steps[index - offset];
  };
}

function allocationScene(trace, index) {
  const allocation = trace.start[index];
  return {
    title: `Start: allocation ${number(index + 1)} of ${number(trace.start.length)}`,
    sentence: allocationSentence(trace, allocation),
    cell: allocation.cell,
    figures: [
      ["Cell", cellName(trace, allocation.cell)],
      ["Quantity", number(allocation.quantity)],
    ],
    tableau: (view) => allocationTableau(trace, index, view),
  };
}

function pivotScene(trace, step) {
  return {
    title: `MODI: tableau ${number(step.iteration)} of ${number(trace.total_steps)}`,
    sentence: pivotSentence(trace, step),
    cell: step.entering,
    figures: [
      [`Total ${measure(trace.objective)}`, number(step.cost, "not a usable plan")],
      step.entering && ["Enters", cellName(trace, step.entering)],
      step.entering && ["Leaves", cellName(trace, step.leaving)],
      step.entering && ["Quantity moved, θ", number(step.theta)],
    ],
    tableau: (view) => pivotTableau(trace, step, view),
  };
}

async function walkthrough(trace, stepAt, methodField, signal) {
  const [firstPivot, last] = [trace.start.length, trace.start.length + trace.total_steps - 1];
  const [story, tableau, figures, errors] = [h("div.story"), h("div.stack"), h("div.moves"), h("div")];
  story.ariaLive = "polite";
  let position = 0;
  let scene;

  function drawTableau() {
    fill(tableau, trace.detailed ? scene.tableau(view) : note(NO_TABLEAUX));
    centre(tableau.querySelector(".current"));
  }

  const view = gridWindow(trace.rows.length, trace.columns.length, drawTableau);

  async function show(wanted) {
    const index = (position = Math.min(Math.max(wanted, 0), last));
    slider.value = index;
    setUnavailable(previous, index === 0);
    setUnavailable(next, index === last);
    const step = index >= firstPivot && (await stepAt(index - firstPivot));
    if (index !== position) return;
    scene = step ? pivotScene(trace, step) : allocationScene(trace, index);
    slider.ariaValueText = scene.title;
    if (scene.cell) view.reveal(scene.cell);
    fill(story, h("h2", scene.title), h("p", scene.sentence));
    fill(figures, facts(scene.figures));
    drawTableau();
  }

  const go = reporting(errors, show);
  const oninput = () => go(slider.valueAsNumber);
  const slider = h("input", { type: "range", max: last, "aria-label": "Step", oninput });
  const previous = button("← Previous", () => go(position - 1));
  const next = button("Next →", () => go(position + 1), { class: "primary" });
  const jumps = [button("First MODI tableau", () => go(firstPivot)), button("Last", () => go(last))];
  onArrowKey((by) => go(position + by), signal);

  await show(0);
  return h(
    "section.card.stack",
    { "aria-label": "Steps" },
    h("div.stepper", methodField, h("div.row", previous, next, jumps), slider),
    errors,
    story,
    tableau,
    trace.detailed && view.node,
    figures,
  );
}

/** Sideways only: `scrollIntoView` would also move the buttons out from under the pointer. */
function centre(cell) {
  const box = cell?.closest(".scroller");
  if (box) box.scrollLeft = cell.offsetLeft - (box.clientWidth - cell.offsetWidth) / 2;
}

function onArrowKey(move, signal) {
  const listener = (event) => {
    const { target } = event;
    const isTaken = target.matches("input, select") || target.scrollWidth > target.clientWidth + 1;
    const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!(event.key in ARROWS) || isTaken || isModified) return;
    event.preventDefault();
    move(ARROWS[event.key]);
  };
  document.addEventListener("keydown", listener, { signal });
}
