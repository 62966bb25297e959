// The answer: the total first, then the plan, then what is known about its uncertainty.

import { get } from "../../api.js";
import { h } from "../../dom.js";
import { measure } from "../../format.js";
import { warnings } from "../../widgets/panels.js";
import { rankingsCard } from "./rankings.js";
import { sensitivityCard } from "./sensitivity.js";
import { flowCard, leftoverCards, shipmentsCard } from "./shipments.js";
import { currentPlanCard, explanationCard, headline } from "./summary.js";
import { tableauCard } from "./tableau.js";
import { curveCard, cutsCard } from "./uncertainty.js";

const pair = (...cards) => cards.some(Boolean) && h("div.pair", cards);

export async function planTab(job, signal) {
  const [plan, analyses] = await Promise.all(
    [job.links.allocations, job.links.analyses].map((path) => get(path, { signal })),
  );
  const { ranking, node: tableau } = await tableauCard(job, plan, signal);
  const { cost_envelope: envelope, sensitivity, rankings } = analyses;
  const noun = measure(plan.objective);
  return [
    plan.explanation ? explanationCard(plan.explanation) : headline(plan, ranking, noun),
    warnings(plan.warnings),
    plan.current_plan && currentPlanCard(plan, noun),
    pair(flowCard(plan), curveCard(plan, envelope, noun)),
    tableau,
    pair(...leftoverCards(plan, noun)),
    pair(shipmentsCard(plan, noun), cutsCard(plan, envelope)),
    sensitivity && sensitivityCard(sensitivity, noun),
    rankings && rankingsCard(rankings, noun),
  ];
}
