// A problem as tables, with its faults marked. A faulty one may have anything in any field.

import { fill, h } from "../../dom.js";
import { label } from "../../format.js";
import { range } from "../../lists.js";
import { grid, gridWindow, spoken } from "../../widgets/grid.js";
import { figures, pagedTable, words } from "../../widgets/table.js";

const LONGEST_TEXT = 160;
const SOURCES = { names: "sources", prefix: "S", title: "Source", fields: ["supply", "surplus_costs"] };
const DESTINATIONS = {
  names: "destinations",
  prefix: "D",
  title: "Destination",
  fields: ["demand", "shortage_costs"],
};

const listOf = (value) => (Array.isArray(value) ? value : []);

function written(value) {
  if (value === null || value === undefined) return "–";
  if (typeof value === "number") return String(Number(value.toPrecision(12)));
  if (Array.isArray(value)) return `(${value.map(written).join(", ")})`;
  if (typeof value !== "object") return String(value).slice(0, LONGEST_TEXT);
  const lr = value.lr ?? value.lr_hexagonal;
  if (lr) return `${written(lr)} L-R`;
  return value.points ? written(value.points) : JSON.stringify(value).slice(0, LONGEST_TEXT);
}

export function problemTables(problem, faults) {
  /** The value at a path, with the number that its fault has in the list of faults. */
  function valueAt(path, missing) {
    const value = path.reduce((inner, key) => inner?.[key], problem);
    const text = missing && (value ?? null) === null ? missing : written(value);
    const index = faults.findIndex(({ pointer }) => `${pointer}/`.startsWith(`/${path.join("/")}/`));
    if (index < 0) return text;
    return h("mark", { title: faults[index].detail }, h("b", spoken("fault"), index + 1), text);
  }

  /** The indices that lead to the first fault in a field, so that it can be brought into view. */
  function firstFault(name) {
    const pointer = faults.find((fault) => fault.pointer.startsWith(`/${name}/`))?.pointer ?? "";
    return [2, 3].map((depth) => Number(pointer.split("/")[depth]) || 0);
  }

  const parts = { problem, valueAt, firstFault };
  if (listOf(problem?.lanes).length) return laneTables(parts);
  return listOf(problem?.costs).some(Array.isArray) && tableau(parts);
}

const nameOf = (side, valueAt) => (line) => valueAt([side.names, line], `${side.prefix}${line + 1}`);
const fieldsOf = (side, problem) => side.fields.filter((name) => Array.isArray(problem[name]));

function tableau({ problem, valueAt, firstFault }) {
  const body = h("div");
  const margins = (side) =>
    fieldsOf(side, problem).map((name) => [label(name), (line) => h("td.margin", valueAt([name, line]))]);
  const cell = (row, column) => {
    const closed = problem.costs[row]?.[column] === null && "closed";
    return h("td", { class: closed }, valueAt(["costs", row, column], closed || "missing"));
  };
  const draw = () =>
    fill(
      body,
      grid("The table as read", view, {
        rowName: nameOf(SOURCES, valueAt),
        columnName: nameOf(DESTINATIONS, valueAt),
        cell,
        right: margins(SOURCES),
        below: margins(DESTINATIONS),
      }),
    );
  const width = problem.costs.reduce((most, row) => Math.max(most, listOf(row).length), 0);
  const view = gridWindow(problem.costs.length, width, draw);
  view.reveal(firstFault("costs"));
  return [draw(), view.node];
}

function laneTables({ problem, valueAt, firstFault }) {
  const indexed = (title, name, columns) =>
    pagedTable(title, columns, range(0, listOf(problem[name]).length), firstFault(name)[0]);
  const column = (kind) => (name) => kind(label(name), (index) => valueAt(["lanes", index, name]));
  const lines = (side) =>
    indexed(label(side.names), side.fields[0], [
      words(side.title, nameOf(side, valueAt)),
      ...fieldsOf(side, problem).map((name) => figures(label(name), (line) => valueAt([name, line]))),
    ]);
  return [
    indexed("Lanes", "lanes", [
      ...["source", "destination"].map(column(words)),
      ...["cost", "min", "max"].map(column(figures)),
    ]),
    h("div.pair", lines(SOURCES), lines(DESTINATIONS)),
  ];
}
