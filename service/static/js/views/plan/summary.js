// The verdicts: the total, or why there is none, and how a current plan compares.

import { h } from "../../dom.js";
import { count, label, names, number, percent, span } from "../../format.js";
import { sum } from "../../lists.js";
import { card, facts, notice } from "../../widgets/panels.js";
import { pagedTable, words } from "../../widgets/table.js";

const quantityOf = (items) => number(sum(items, (item) => item.quantity));

/** The cuts that have both ends, widest first. */
export const boundedCuts = (fuzzy) =>
  (fuzzy?.cuts ?? [])
    .filter((cut) => cut.low !== null && cut.high !== null)
    .sort((a, b) => a.alpha - b.alpha);

const cutFact = (term, cut) => [term, span(cut.low, cut.high), `This plan at α = ${number(cut.alpha)}`];

export function headline(plan, ranking, noun) {
  const cuts = boundedCuts(plan.fuzzy_cost);
  const [widest, core] = [cuts[0], cuts.find((cut) => cut.alpha === 1)];
  const isFuzzy = Boolean(widest) && widest.low !== widest.high;
  const leftovers = [
    `On ${count(plan.shipments.length, "lane")}`,
    plan.unmet_demand.length && `demand unmet: ${quantityOf(plan.unmet_demand)}`,
    plan.unused_supply.length && `supply unused: ${quantityOf(plan.unused_supply)}`,
  ];
  return h(
    "section.card.headline",
    { "aria-label": "Total" },
    facts([
      [`Total ${noun}`, number(plan.total_cost), `Optimal under the ${label(ranking)} ranking`],
      isFuzzy && cutFact("Possible range", widest),
      isFuzzy && core && cutFact("Most plausible", core),
      ["Units shipped", quantityOf(plan.shipments), leftovers.filter(Boolean).join(" · ")],
    ]),
  );
}

export function explanationCard(explanation) {
  const { detail, side, required, available, lane_capacity: capacity, tied_up: tiedUp } = explanation;
  return card(
    "There is no feasible plan",
    notice("warning", `${label(side)} that cannot be served: ${names(explanation[side])}`, detail),
    facts([
      ["Required", number(required)],
      ["Available", number(available)],
      ["Short by", number(required - available)],
      capacity && ["From lanes at their maximum", number(capacity)],
      tiedUp && ["Owed to minimums elsewhere", number(tiedUp)],
    ]),
  );
}

function verdict({ feasible, saving, total_cost: total }, noun) {
  if (!feasible) return notice("warning", "The current plan is not feasible");
  if (saving <= 1e-9 * Math.abs(total)) return notice("good", "The current plan is already optimal");
  const gain = `${noun === "cost" ? "saves" : "gains"} ${number(saving)}`;
  const share = total ? ` (${percent(saving / Math.abs(total))})` : "";
  const detail = `The current plan is feasible, with a total ${noun} of ${number(total)}.`;
  return notice("good", `The optimal plan ${gain}${share}`, detail);
}

export const currentPlanCard = ({ current_plan: current }, noun) =>
  card(
    "Current plan",
    verdict(current, noun),
    current.violations.length > 0 &&
      pagedTable("Violations", [words("What it breaks", (item) => item.detail)], current.violations),
  );
