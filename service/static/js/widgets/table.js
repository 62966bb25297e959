import { fill, h } from "../dom.js";
import { pager } from "./pager.js";

const PAGE = 15;

/** Columns. `cell` gives the content for one item. */
export const words = (title, cell) => ({ title, cell });
export const figures = (title, cell) => ({ title, cell, kind: "number" });

/** A wide table scrolls by itself, by keyboard too, rather than widening the page. */
export const scroller = (name, content) =>
  h("div.scroller", { tabindex: 0, role: "group", "aria-label": name, "data-key": name }, content);

export function table(name, columns, items) {
  const head = columns.map(({ title, kind }) => h("th", { scope: "col", class: kind }, title));
  const row = (item) => h("tr", columns.map(({ cell, kind }) => h("td", { class: kind }, cell(item))));
  return scroller(
    name,
    h("table.list", { "aria-label": name }, h("thead", h("tr", head)), h("tbody", items.map(row))),
  );
}

export function pagedTable(name, columns, items, firstInView = 0) {
  const body = h("div");
  const draw = () => fill(body, table(name, columns, items.slice(pages.start, pages.stop)));
  const pages = pager({ noun: "rows", total: items.length, size: PAGE, onChange: draw });
  pages.reveal(firstInView);
  return h("div.stack", draw(), pages.node);
}
