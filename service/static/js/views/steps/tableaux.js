// The tableaux of the start and of MODI, laid out as in a textbook.

import { h } from "../../dom.js";
import { measure, number } from "../../format.js";
import { byPair, range } from "../../lists.js";
import { grid, margin, spoken } from "../../widgets/grid.js";
import { note } from "../../widgets/panels.js";
import { figure, gains, isMaximising, isSameCell, reducedCost, withM } from "./figures.js";

const ROW = 0;
const COLUMN = 1;

const quantity = (value, kind, words) =>
  value !== undefined && h("span.quantity", { class: kind }, spoken(words), number(value));

function laneCell(trace, [row, column], classes, ...content) {
  const cost = trace.costs[row][column];
  const price = cost === null ? withM(0, isMaximising(trace) ? -1 : 1) : number(cost);
  return h(
    "td.lane.worked",
    { class: [cost === null && "closed", ...classes] },
    h("span.unit", spoken("per unit"), price),
    content,
  );
}

const tableau = (trace, view, { cell, right, below }) =>
  grid("Tableau of this step", view, {
    rowName: (row) => trace.rows[row],
    columnName: (column) => trace.columns[column],
    cell,
    right: [["Supply", (row) => margin(number(trace.supply[row]))], ...right],
    below: [["Demand", (column) => margin(number(trace.demand[column]))], ...below],
  });

const keyToM = (trace) =>
  trace.costs.some((row) => row.includes(null)) && " M is the prohibitive price of a closed lane.";

export function allocationTableau(trace, index, view) {
  const now = trace.start[index];
  const placed = trace.start.slice(0, index + 1).map((made) => [...made.cell, made.quantity]);
  const finished = (side, closes) =>
    new Set(trace.start.slice(0, index).flatMap((made) => (made.closes === closes ? [made.cell[side]] : [])));
  const [doneRows, doneColumns] = [finished(ROW, "row"), finished(COLUMN, "column")];
  const fixed = byPair(trace.committed);
  const [candidate, chosen] = [now.candidates ?? [], now.combination ?? []].map(byPair);

  function cell(row, column) {
    const isNow = isSameCell(now.cell, [row, column]);
    const delta = now.deltas?.[row][column] ?? null;
    const tag = isNow ? "this step" : chosen(row, column) ? "chosen" : candidate(row, column) && "candidate";
    const amounts = placed.filter((made) => isSameCell(made, [row, column]));
    return laneCell(
      trace,
      [row, column],
      [isNow && "current", (doneRows.has(row) || doneColumns.has(column)) && "finished"],
      quantity(fixed(row, column), "bound", "committed"),
      amounts.map(([, , amount]) => quantity(amount, "basic", "allocated")),
      delta !== null && h("span.aside", `Δ ${figure(delta)}`),
      tag && h("span.tag", tag),
    );
  }

  function margins(side, totals, name) {
    const left = (line) => {
      const taken = [...trace.committed, ...placed].filter((made) => made[side] === line);
      const rest = taken.reduce((amount, made) => amount - made[2], totals[line]);
      return margin(number(Math.abs(rest) < 1e-9 * totals[line] ? 0 : rest));
    };
    const penalty = (line) => {
      const hasWon = `${now.line}s` === name && now.cell[side] === line;
      const text = figure(now.penalties[name][line]);
      return margin(hasWon ? h("strong.winner", spoken("largest"), text) : text);
    };
    const worst = isMaximising(trace) ? "Poorest" : "Dearest";
    return [
      ["Left", left],
      now.penalties && ["Penalty", penalty],
      now.dearest && [worst, (line) => margin(figure(now.dearest[name][line]))],
    ];
  }

  const noun = measure(trace.objective);
  const [right, below] = [margins(ROW, trace.supply, "rows"), margins(COLUMN, trace.demand, "columns")];
  return [
    tableau(trace, view, { cell, right, below }),
    note(
      `Top right: the unit ${noun}, struck out once its row or column is finished. Ringed: an allocation.`,
      trace.committed.length > 0 && " Dashed box: committed beforehand, such as a lane’s minimum.",
      now.penalties && " A penalty is the gap between a line’s two best open cells.",
      now.deltas && ` Δ is the ${noun} less the worst of its row and the worst of its column.`,
      keyToM(trace),
    ),
  ];
}

/** The halves of the loop's lines that lie in each cell, as `[row, column, side]`. */
function loopStrokes(loop) {
  return loop.flatMap((from, corner) => {
    const to = loop[(corner + 1) % loop.length];
    const ends = (side) => [Math.min(from[side], to[side]), Math.max(from[side], to[side])];
    const [[top, bottom], [left, right]] = [ends(ROW), ends(COLUMN)];
    return [
      ...range(left, right).flatMap((column) => [[top, column, "east"], [top, column + 1, "west"]]),
      ...range(top, bottom).flatMap((row) => [[row, left, "south"], [row + 1, left, "north"]]),
    ];
  });
}

export function pivotTableau(trace, step, view) {
  const [basic, bound] = [step.basis, step.at_bounds].map(byPair);
  const sign = byPair(step.loop.map((cell, corner) => [...cell, gains(step, corner) ? "+θ" : "−θ"]));
  const strokes = loopStrokes(step.loop);

  function cell(row, column) {
    const here = [row, column];
    const [enters, leaves] = [step.entering, step.leaving].map((each) => isSameCell(each, here));
    const isOverfull = basic(...here) !== undefined && bound(...here) !== undefined;
    const isPriced = basic(...here) === undefined && step.reduced_costs[row][column] !== null;
    return laneCell(
      trace,
      here,
      [enters && "current"],
      strokes.filter((stroke) => isSameCell(stroke, here)).map(([, , side]) => h(`span.stroke.${side}`)),
      quantity(bound(...here), "bound", "at its limit"),
      quantity(basic(...here), "basic", "basic"),
      isPriced && h("span.aside", spoken("reduced cost"), `[${reducedCost(step, here)}]`),
      isOverfull && h("span.aside", "excess: M"),
      sign(...here) && h("span.sign", sign(...here)),
      (enters || leaves) && h("span.tag", enters ? "enters" : "leaves"),
    );
  }

  const dual = (name) => [[name, (line) => margin(withM(step[name][line], step.m?.[name][line]))]];
  const noun = measure(trace.objective);
  return [
    tableau(trace, view, { cell, right: dual("u"), below: dual("v") }),
    note(
      `Top right: the unit ${noun}. Ringed: a basic cell, where u + v equals it.`,
      ` In brackets: the reduced cost, which is ${noun} − u − v.`,
      step.at_bounds.length > 0 && " Dashed box: a lane held at its minimum or maximum.",
      keyToM(trace),
    ),
  ];
}
