// The starting methods side by side.

import { get } from "../api.js";
import { convergenceChart } from "../charts/convergence.js";
import { h } from "../dom.js";
import { duration, label, measure, number, percent } from "../format.js";
import { card, note } from "../widgets/panels.js";
import { figures, table, words } from "../widgets/table.js";

export async function methodsTab(job, signal) {
  const { methods } = await get(job.links.comparison, { signal });
  const series = await Promise.all(
    methods.map(async ({ method }) => {
      const { curve } = await get(job.links.trace, { query: { method, limit: 1 }, signal });
      return { name: label(method), points: curve.filter(([, cost]) => cost !== null) };
    }),
  );
  const noun = measure(job.summary.objective);
  const columns = [
    words("Start", ({ method }) => h("a", { href: `#/jobs/${job.id}/steps/${method}` }, label(method))),
    figures(`Starting ${noun}`, (run) => number(run.initial_cost, "not usable")),
    figures("From the optimum", (run) => percent(run.initial_gap)),
    figures("Pivots", (run) => number(run.pivots)),
    figures("Iterations", (run) => number(run.iterations)),
    figures(`Final ${noun}`, (run) => number(run.total_cost, "no plan")),
    figures("Time", (run) => duration(run.seconds)),
  ];
  return [
    card(
      "Starting methods",
      note("Each start is improved by MODI until nothing more can be gained. Choose one to see its steps."),
      table("Starting methods", columns, methods),
      methods.some((run) => run.initial_cost === null) &&
        note("A start is not usable if it ships on a closed lane or breaks a lane’s limit."),
    ),
    series.some(({ points }) => points.length) &&
      card(`${label(noun)} by iteration`, convergenceChart(series, label(noun))),
  ];
}
