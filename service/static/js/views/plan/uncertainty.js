// The fuzzy total of the plan and the envelope of the optimal totals, drawn and in figures.

import { membershipChart } from "../../charts/membership.js";
import { number, span } from "../../format.js";
import { card, note } from "../../widgets/panels.js";
import { figures, pagedTable } from "../../widgets/table.js";

const isUncertain = (plan, envelope) =>
  Boolean(envelope || plan.fuzzy_cost?.cuts.some((cut) => cut.low === null || cut.low !== cut.high));

export function curveCard(plan, envelope, noun) {
  if (!isUncertain(plan, envelope)) return null;
  const picture = membershipChart({ fuzzy: plan.fuzzy_cost, envelope, total: plan.total_cost, noun });
  return picture && card(`Fuzzy ${noun}`, picture);
}

function worst({ worst: found, worst_bound: bound, exact }) {
  return exact || bound === null ? number(found) : `${number(found)} (limit ${number(bound)})`;
}

export function cutsCard(plan, envelope) {
  if (!isUncertain(plan, envelope)) return null;
  const cuts = plan.fuzzy_cost?.cuts;
  const levelAt = (alpha) => envelope?.find((level) => level.alpha === alpha);
  const rows = (cuts ?? envelope).map((cut) => ({ ...cut, ...levelAt(cut.alpha) }));
  const columns = [
    figures("α", (row) => number(row.alpha)),
    cuts && figures("This plan", (row) => span(row.low, row.high)),
    envelope && figures("Best case", (row) => number(row.best)),
    envelope && figures("Worst case", worst),
  ];
  const reasons = new Set(rows.map((row) => row.reason).filter(Boolean));
  return card(
    "Range at each level",
    pagedTable("Range at each level", columns.filter(Boolean), rows),
    note(
      "α runs from barely possible (0) to most plausible (1).",
      envelope && " The best and worst cases, the envelope, also vary supply and demand, and plan afresh.",
    ),
    [...reasons].map((reason) => note(reason)),
  );
}
