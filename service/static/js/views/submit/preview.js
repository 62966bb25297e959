// What the server made of a draft.

import { h } from "../../dom.js";
import { count, label, names, number, size } from "../../format.js";
import { facts, note, notice, warnings } from "../../widgets/panels.js";
import { problemTables } from "./problem.js";

export function accepted(validation) {
  const { problem, totals, shapes, reading } = validation;
  const shapeNames = new Set(Object.values(shapes).flatMap(Object.keys));
  return [
    facts([
      ["Size", size(validation.size), count(validation.open_lanes, "open lane")],
      ["Supply", number(totals.supply), "after ranking"],
      ["Demand", number(totals.demand), "after ranking"],
    ]),
    warnings(validation.warnings),
    problem ? problemTables(problem, []) : note("The table is too large to show here."),
    note(`Kinds of number: ${names([...shapeNames])}.`),
    readingNotes(reading),
  ];
}

/** A faulty table comes back as it was read. For JSON, the draft itself stands in. */
export function refused({ errors, reading, problem }, draft, remedies) {
  function item(fault) {
    const place = fault.place ?? fault.pointer;
    const buttons = remedies(fault);
    return h("li", place && h("b", `${place}: `), fault.detail, buttons.length > 0 && h("div.row", buttons));
  }
  return [
    notice("bad", `${count(errors.length, "fault")} to correct`, h("ol.faults", errors.map(item))),
    problemTables(problem ?? draft, errors),
    readingNotes(reading),
  ];
}

function tableNote({ role, file, sheet, range, delimiter, columns }) {
  const origin = [file, sheet && `sheet ${sheet}`, `cells ${range}`, delimiter && `${delimiter}-separated`];
  const uses = Object.entries(columns ?? {}).map(([use, heading]) => `${use} from “${heading}”`);
  return note(`${label(role)}: ${[...origin.filter(Boolean), ...uses].join(", ")}.`);
}

const readingNotes = ({ tables = [], decimal, ignored = [] } = {}) => [
  tables.map(tableNote),
  decimal && note(`Decimal mark: ${decimal}.`),
  ignored.length > 0 && note(`Ignored: ${names(ignored)}`),
];
