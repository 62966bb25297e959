// The figures of a trace, where M stands for the boundless cost of a closed lane.

import { number } from "../../format.js";

export const isSameCell = (first, second) => first?.[0] === second?.[0] && first?.[1] === second?.[1];
export const isMaximising = (trace) => trace.objective === "maximize";

/** A penalty or a delta: a number, "M", or null in a finished line. */
export const figure = (value) => (value === "M" ? "M" : number(value));

/** Such as "2M − 5". */
export function withM(value, multiple = 0) {
  if (!multiple) return number(value);
  const lead = `${multiple < 0 ? "−" : ""}${Math.abs(multiple) === 1 ? "" : number(Math.abs(multiple))}M`;
  return value ? `${lead} ${value < 0 ? "−" : "+"} ${number(Math.abs(value))}` : lead;
}

export const reducedCost = (step, [row, column]) =>
  withM(step.reduced_costs[row][column], step.m?.reduced_costs[row][column]);

/** Whether the corner at this place in the loop gains θ. A lane at its maximum enters by losing it. */
export const gains = (step, corner) => (corner % 2 === 0) === (step.direction !== "decrease");
