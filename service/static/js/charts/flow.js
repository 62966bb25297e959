// Who sends what to whom, as bands whose thickness is the quantity.

import { svg } from "../dom.js";
import { number } from "../format.js";
import { sum } from "../lists.js";
import { chart, shortened, textWidth } from "./frame.js";

const BAR = 6;
const GAP = 10;
const LABEL_HEIGHT = 30;
const BANDS_HEIGHT = 215;

/** One side's nodes, stacked. A flow with no name at this end goes to a last node, called `spare`. */
function stack(flows, end, spare, thickness) {
  const names = [...new Set(flows.map((flow) => flow[end]))];
  const nodes = new Map();
  let height = 0;
  for (const name of names.toSorted((a, b) => (a === undefined) - (b === undefined))) {
    const own = flows.filter((flow) => flow[end] === name);
    const size = sum(own, thickness);
    const room = Math.max(size, LABEL_HEIGHT);
    const quantity = number(sum(own, (flow) => flow.quantity));
    nodes.set(name, { name: name ?? spare, quantity, own, size, top: height + (room - size) / 2 });
    height += room + GAP;
  }
  return { nodes, end, height: height - GAP };
}

/** A flow is `{source, destination, quantity}`. Unmet demand and unused supply each lack one end. */
export function flowChart(flows) {
  const total = sum(flows, (flow) => flow.quantity);
  const thickness = (flow) => Math.max((flow.quantity / total) * BANDS_HEIGHT, 1);
  const from = stack(flows, "source", "Unmet", thickness);
  const to = stack(flows, "destination", "Unused", thickness);
  const height = Math.max(from.height, to.height);
  for (const side of [from, to]) {
    for (const node of side.nodes.values()) node.top += (height - side.height) / 2;
  }

  // Bands leave a node in the order of their other ends, so that they cross as little as they can.
  const nodeOf = (side, flow) => side.nodes.get(flow[side.end]);
  function edge(flow, side, other) {
    const isAbove = (each) => nodeOf(other, each).top < nodeOf(other, flow).top;
    return nodeOf(side, flow).top + sum(nodeOf(side, flow).own.filter(isAbove), thickness);
  }

  function band(flow, left, right) {
    const [start, stop, size] = [edge(flow, from, to), edge(flow, to, from), thickness(flow)];
    const middle = (left + right) / 2;
    const d =
      `M${left},${start}C${middle},${start} ${middle},${stop} ${right},${stop}v${size}` +
      `C${middle},${stop + size} ${middle},${start + size} ${left},${start + size}z`;
    const title = `${nodeOf(from, flow).name} → ${nodeOf(to, flow).name}: ${number(flow.quantity)}`;
    const isSpare = flow.source === undefined || flow.destination === undefined;
    return svg("path.band", { d, class: isSpare && "spare" }, svg("title", title));
  }

  return chart("Flow diagram of the plan. The table of shipments has the figures.", height, (width) => {
    const [left, right] = [labelRoom(from, width), width - labelRoom(to, width)];
    return [
      flows.map((flow) => band(flow, left + BAR, right - BAR)),
      [...from.nodes.values()].map((node) => bar(node, left, left - 8, "end", left - 8)),
      [...to.nodes.values()].map((node) => bar(node, right - BAR, right + 8, null, width - right - 8)),
    ];
  });
}

function labelRoom(side, width) {
  const texts = [...side.nodes.values()].flatMap((node) => [node.name, node.quantity]);
  return Math.min(Math.max(...texts.map(textWidth)) + 14, Math.round(width * 0.3));
}

function bar({ name, quantity, top, size }, x, textX, anchor, room) {
  const middle = top + size / 2;
  return svg(
    "g",
    svg("title", name),
    svg("rect.node", { x, y: top, width: BAR, height: size, rx: 1 }),
    svg("text.name", { x: textX, y: middle - 2, class: anchor }, shortened(name, room)),
    svg("text", { x: textX, y: middle + 12, class: anchor }, quantity),
  );
}
