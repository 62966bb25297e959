// One sentence for each step: what happens, and why.

import { lane, measure, number } from "../../format.js";
import { figure, gains, isMaximising, isSameCell, reducedCost } from "./figures.js";

export const cellName = (trace, [row, column]) =>
  lane({ source: trace.rows[row], destination: trace.columns[column] });

function reason(trace, allocation) {
  const { cell, rule, line, penalty, delta, round } = allocation;
  const best = isMaximising(trace) ? "most profitable" : "cheapest";
  const lineName = line === "row" ? trace.rows[cell[0]] : trace.columns[cell[1]];
  const inRound = round ? ` in round ${round}` : "";
  const reasons = {
    first_open: "it is the open cell furthest to the north-west",
    cheapest: `it is the ${best} open cell`,
    penalty: `it is ${best} in ${lineName}, the ${line} with the largest penalty (${figure(penalty)})`,
    delta: `it has the ${isMaximising(trace) ? "highest" : "lowest"} Δ (${figure(delta)})`,
    combination: `it is in the best combination of candidates${inRound}`,
    cheaper_in_row: `it is better than the cell chosen for its row${inRound}`,
    remainder: `it is the ${best} of the cells that remain to be filled`,
    no_open_lane: "no open lane can take it, so it goes at the price M until MODI can move it",
  };
  return reasons[rule];
}

export function allocationSentence(trace, allocation) {
  const { cell, quantity, closes } = allocation;
  const outcomes = {
    row: `uses up ${trace.rows[cell[0]]}`,
    column: `satisfies ${trace.columns[cell[1]]}`,
    lane: "fills the lane to its maximum",
  };
  const why = reason(trace, allocation);
  const action = `Allocate ${number(quantity)} to ${cellName(trace, cell)}`;
  return `${action}, ${why ? `because ${why}; that` : "which"} ${outcomes[closes]}.`;
}

function lastSentence(trace, step) {
  if (step.cost === null) return "No move brings the plan within the open lanes, so no plan is feasible.";
  const noun = measure(trace.objective);
  const why =
    trace.detailed && !step.at_bounds.length
      ? `No reduced cost is ${isMaximising(trace) ? "positive" : "negative"}`
      : `No cell that is free to move would improve the ${noun}`;
  return `${why}, so this plan is optimal, with a total ${noun} of ${number(step.cost)}.`;
}

function whyItEnters(trace, step) {
  const name = cellName(trace, step.entering);
  if (!trace.detailed) return `${name} enters because moving it improves the plan`;
  const reduced = reducedCost(step, step.entering);
  if (step.direction === "decrease") {
    return `${name} is at its maximum, but its reduced cost (${reduced}) shows that carrying less pays`;
  }
  const extreme = isMaximising(trace) ? "largest positive" : "most negative";
  const among = step.at_bounds.length ? " of the cells that can take more" : "";
  return `${name} enters because it has the ${extreme} reduced cost (${reduced})${among}`;
}

function howItEnds(trace, step) {
  const name = cellName(trace, step.leaving);
  if (!trace.detailed) return `${name} reaches its limit`;
  // A full lane can stand twice in its own loop: as itself, and for the excess that it carries at M.
  const corner = step.loop.findLastIndex((cell) => isSameCell(cell, step.leaving));
  if (corner === 0) return "the lane reaches its other limit, and the basis stays as it is";
  const isListedIn = (cells) => cells.some((cell) => isSameCell(cell, step.leaving));
  if (isListedIn(step.at_bounds)) return `${name} is back within its limits and leaves`;
  if (gains(step, corner)) return `${name} reaches its maximum and leaves`;
  return `${name} ${isListedIn(trace.committed) ? "falls to its minimum" : "empties"} and leaves`;
}

export function pivotSentence(trace, step) {
  if (!step.entering) return lastSentence(trace, step);
  const isPlain = trace.detailed && !step.at_bounds.length && !trace.committed.length;
  const leavesEmpty = isPlain && step.loop.some((cell, at) => at % 2 && isSameCell(cell, step.leaving));
  const limit = leavesEmpty ? "the least on a minus corner" : "the most that the limits allow";
  const move = step.theta
    ? `θ = ${number(step.theta)}, ${limit}, moves round the loop, so ${howItEnds(trace, step)}`
    : `θ = 0, as ${cellName(trace, step.leaving)} is already at its limit, so no quantity changes`;
  return `${whyItEnters(trace, step)}; ${move}.`;
}
