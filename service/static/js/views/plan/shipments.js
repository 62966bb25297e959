// What goes where, and what does not go at all.

import { flowChart } from "../../charts/flow.js";
import { field, fill, h } from "../../dom.js";
import { label, lane, number } from "../../format.js";
import { card, note } from "../../widgets/panels.js";
import { figures, pagedTable, words } from "../../widgets/table.js";

const MOST_DRAWN = 24;
const DRAWN_OF_MANY = 10;
const SEARCHED_FROM = 16;

const priced = (noun) => [
  figures("Quantity", (item) => number(item.quantity)),
  figures(`Unit ${noun}`, (item) => number(item.unit_cost)),
  figures(label(noun), (item) => number(item.cost)),
];

export function flowCard({ shipments, unmet_demand: unmet, unused_supply: unused }) {
  if (!shipments.length) return null;
  const flows = [...shipments, ...unmet, ...unused];
  if (flows.length <= MOST_DRAWN) return card("Flows", flowChart(flows));
  const largest = shipments.toSorted((a, b) => b.quantity - a.quantity).slice(0, DRAWN_OF_MANY);
  const scope = `The ${largest.length} largest of ${number(shipments.length)} shipments.`;
  return card("Flows", note(scope), flowChart(largest));
}

export function shipmentsCard({ shipments }, noun) {
  if (!shipments.length) return null;
  const body = h("div");

  function draw(wanted) {
    const found = shipments.filter((item) => lane(item).toLowerCase().includes(wanted.trim().toLowerCase()));
    const columns = [words("Lane", lane), ...priced(noun)];
    return fill(body, found.length ? pagedTable("Shipments", columns, found) : note("No lane has that name."));
  }

  const search = h("input", { type: "search", oninput: () => draw(search.value) });
  const isLong = shipments.length >= SEARCHED_FROM;
  return card("Shipments", isLong && field("Find a source or destination", search), draw(""));
}

export const leftoverCards = (plan, noun) =>
  [
    ["Unmet demand", plan.unmet_demand, "destination"],
    ["Unused supply", plan.unused_supply, "source"],
  ].map(([title, items, end]) => {
    const columns = [words(label(end), (item) => item[end]), ...priced(noun)];
    return items.length > 0 && card(title, pagedTable(title, columns, items));
  });
