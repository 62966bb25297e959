// The total at each iteration. Every series has a dash and a marker of its own, as well as a colour.

import { svg } from "../dom.js";
import { number } from "../format.js";
import { axes, chart, legend, SAMPLE_LINE, ticks } from "./frame.js";

const HEIGHT = 340;
const MOST_MARKERS = 12;
const MARKERS = [
  "M-5,0a5,5 0 1,0 10,0a5,5 0 1,0 -10,0",
  "M-4.5,-4.5h9v9h-9z",
  "M0,-6L6,5H-6z",
  "M0,-6L6,0L0,6L-6,0z",
  "M-5,-5L5,5M5,-5L-5,5",
  "M0,6L6,-5H-6z",
];

const marker = (index, [x, y], title) =>
  svg("path.marker", { d: MARKERS[index % MARKERS.length], transform: `translate(${x} ${y})` }, title);

const styled = (index, ...content) => svg("g.series", { class: `series-${index % MARKERS.length}` }, content);

/** Each series is `{name, points: [[iteration, total]]}`. */
export function convergenceChart(series, totalName) {
  const all = series.flatMap(({ points }) => points);
  const description = `${totalName} by iteration, for each start. The table above has the figures.`;
  const picture = chart(description, HEIGHT, (width) => {
    const { nodes, place } = axes({
      width,
      height: HEIGHT,
      xTicks: ticks([1, 2, ...all.map(([iteration]) => iteration)], 8, 1),
      yTicks: ticks(all.map(([, total]) => total), 6),
      xTitle: "Iteration",
      yTitle: totalName,
    });
    return [nodes, series.map((each, index) => line(each, index, place))];
  });
  const sample = (index) => styled(index, svg("polyline", { points: SAMPLE_LINE }), marker(index, [16, 7]));
  return [picture, legend(series.map(({ name, points }, index) => points.length && [name, sample(index)]))];
}

function line({ name, points }, index, place) {
  const every = Math.ceil(points.length / MOST_MARKERS);
  const marked = points.filter((_, position) => position % every === 0 || position === points.length - 1);
  const title = ([iteration, total]) => svg("title", `${name}, iteration ${iteration}: ${number(total)}`);
  return styled(
    index,
    svg("polyline", { points: points.map(place).join(" ") }),
    marked.map((point) => marker(index, place(point), title(point))),
  );
}
