// How far the figures may move before the plan should change.

import { h } from "../../dom.js";
import { lane, number, percent, signed, span } from "../../format.js";
import { card, note, notice } from "../../widgets/panels.js";
import { figures, pagedTable, words } from "../../widgets/table.js";

const part = (title, explanation, columns, items) =>
  items?.length > 0 && h("div.stack", h("h3", title), note(explanation), pagedTable(title, columns, items));

const atLeast = (item, text) => (item.exact ? text : `at least ${text}`);

const lineColumns = (title, end, risk, possibility) => [
  words(title, (item) => item[end]),
  figures("Planned", (item) => number(item.planned)),
  figures("One more", (item) => signed(item.one_more, "no plan")),
  figures("One less", (item) => signed(item.one_less, "no plan")),
  figures(risk, (item) => item[possibility]?.toFixed(2) ?? "–"),
];

export function sensitivityCard(sensitivity, noun) {
  const { unused_lanes: unused, unused_lane_count: unusedCount, width } = sensitivity;
  const unit = figures(`Unit ${noun}`, (item) => number(item.unit_cost));
  const shownOfUnused =
    unused.length < unusedCount ? ` The nearest ${unused.length} of ${number(unusedCount)} are listed.` : "";
  return card(
    "Sensitivity",
    sensitivity.alternative_optima && notice("info", "Another plan is equally good"),
    !sensitivity.precise && notice("warning", `The plan uses ${noun}s so large that they blur these figures`),
    h(
      "div.parts",
      part(
        "Supply",
        "What a unit does to the total, and the possibility (0 to 1) that the source has too little.",
        lineColumns("Source", "source", "May run out", "possibility_exceeded"),
        sensitivity.supply,
      ),
      part(
        "Demand",
        "What a unit does to the total, and the possibility (0 to 1) that more is needed.",
        lineColumns("Destination", "destination", "May be short", "possibility_short"),
        sensitivity.demand,
      ),
      part(
        "Lanes in use",
        `The plan stays optimal while any one unit ${noun} stays in its range.`,
        [words("Lane", lane), unit, figures("Range", (item) => atLeast(item, span(item.low, item.high)))],
        sensitivity.used_lanes,
      ),
      part(
        "Lanes not in use",
        `How much better each must get to be worth using.${shownOfUnused}`,
        [
          words("Lane", lane),
          unit,
          figures("Change", (item) => atLeast(item, number(item.change_needed, "none helps"))),
          figures("Break-even", (item) => number(item.break_even)),
        ],
        unused,
      ),
      part(
        "Where the uncertainty comes from",
        "The lanes that widen the range of the total most.",
        [
          words("Lane", lane),
          figures("Width", (item) => number(item.width)),
          figures("Share", (item) => percent(item.share)),
        ],
        width?.lanes,
      ),
    ),
  );
}
