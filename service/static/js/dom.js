// Builds elements. Strings always become text nodes, so a name can never be read as markup.

const isShown = (value) => value !== null && value !== undefined && value !== false;
const shown = (children) => children.flat(Infinity).filter(isShown);

function build(create, tag, attributes, children) {
  const [name, ...classes] = tag.split(".");
  const node = create(name);
  for (const [key, value] of Object.entries(attributes)) {
    if (key === "class") classes.push(...[value].flat().filter(Boolean));
    else if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (isShown(value)) node.setAttribute(key, value === true ? "" : value);
  }
  if (classes.length) node.classList.add(...classes);
  node.append(...shown(children));
  return node;
}

const builder = (create) => (tag, ...rest) =>
  build(create, tag, rest[0]?.constructor === Object ? rest.shift() : {}, rest);

/** `h("td.number", {title: "…"}, children…)`. The attributes may be left out. */
export const h = builder((name) => document.createElement(name));
export const svg = builder((name) => document.createElementNS("http://www.w3.org/2000/svg", name));

/** Replaces the children. The keyboard's focus passes to the new element with the same `data-key`. */
export function fill(parent, ...children) {
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...shown(children));
  if (key) parent.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
  return parent;
}

export const button = (text, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, text);

/** Unlike `disabled`, this leaves the keyboard's focus where it is. */
export const setUnavailable = (control, isUnavailable) =>
  control.setAttribute("aria-disabled", String(isUnavailable));

let lastId = 0;

export function field(text, control, hint) {
  control.id = `field-${++lastId}`;
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return h(
    "div.field",
    h("label", { for: control.id }, text),
    control,
    hint ? h("small", { id: `${control.id}-hint` }, hint) : null,
  );
}

export const option = (value, text) => h("option", { value }, text);
