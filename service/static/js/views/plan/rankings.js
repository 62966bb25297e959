// Whether another ranking would have led to another plan.

import { h } from "../../dom.js";
import { label, lane, number, span } from "../../format.js";
import { card, note } from "../../widgets/panels.js";
import { figures, pagedTable, table, words } from "../../widgets/table.js";
import { boundedCuts } from "./summary.js";

// Rankings that agree on paper can differ in the last bit.
const denoised = (volume) => Number(volume.toFixed(9));

function rangeOf(result) {
  const [widest] = boundedCuts(result.fuzzy_cost);
  return widest ? span(widest.low, widest.high) : "–";
}

export function rankingsCard({ main, results, skipped, shared_shipments: shared }, noun) {
  const columns = [
    words("Ranking", ({ ranking }) => label(ranking) + (ranking === main ? " (this plan)" : "")),
    figures(`Total ${noun}`, (result) => number(result.total_cost, "no plan")),
    figures("Possible range", rangeOf),
    figures("Units moved from this plan", ({ moved_volume: moved }) => number(moved && denoised(moved))),
  ];
  const sharedColumns = [words("Lane", lane), figures("At least", (item) => number(item.quantity))];
  return card(
    "Rankings compared",
    table("Rankings compared", columns, results),
    skipped.map(({ ranking, reason }) => note(`${label(ranking)} is left out. ${reason}`)),
    shared.length > 0 &&
      h(
        "details",
        h("summary", "Shipments that every ranking agrees on"),
        pagedTable("Shared shipments", sharedColumns, shared),
      ),
  );
}
