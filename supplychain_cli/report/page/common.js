"use strict";
// The data, what the reader has chosen, and how figures and names are written.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const recommended = data.plans[data.recommended - 1];
const state = { plan: recommended, brushes: new Map(), group: null, sort: { column: 0, way: 1 }, printing: false };

// Each colour has a shape too, so that no design depends on its hue.
const MARKS = ["circle", "square", "diamond", "up", "down", "plus"].map((shape, i) => ({ shape, colour: `var(--design-${i + 1})` }));

// The commonest designs have a mark of their own, as has the recommended one. The rest share one.
const groups = data.designs.slice(0, MARKS.length).map((design, i) => ({ ...MARKS[i], design }));
if (recommended.design > groups.length) groups.at(-1).design = data.designs[recommended.design - 1];
if (data.designs.length > groups.length) groups.push({ shape: "circle", colour: "var(--other)" });
const groupOf = (plan) => groups.find((group) => !group.design || group.design.number === plan.design);

const formats = new Map();
function number(value, decimals = decimalsFor(value)) {
  if (!formats.has(decimals)) {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    formats.set(decimals, new Intl.NumberFormat("en-US", digits));
  }
  return formats.get(decimals).format(Math.abs(value) < 0.5 * 10 ** -decimals ? 0 : value);
}

function decimalsFor(value) {
  if (Number.isInteger(value) || Math.abs(value) < 1e-9) return 0;
  return Math.max(0, 2 - Math.floor(Math.log10(Math.abs(value))));
}

const percent = (share, decimals = 0) => `${number(100 * share, decimals)}%`;
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const withUnit = (text, unit) => (unit ? `${text}${unit === "%" ? "" : " "}${unit}` : text);
const figure = (measure, value) => number(value * measure.scale, measure.decimals);
const titled = (label, unit) => (unit ? `${label} (${unit})` : label);
const planName = (plan) => (plan.number ? `Plan ${plan.number}` : "Today");
const rateUnit = data.units.quantity ? `${data.units.quantity}/${data.units.time ?? "unit of time"}` : "";
const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const extent = (values) => [-largest(values.map((value) => -value)), largest(values)];

/** A text without its middle, since names mostly differ at one end. */
function cut(text, length) {
  const letters = [...text];
  if (letters.length <= length) return text;
  const room = Math.floor(0.4 * length);
  const head = letters.slice(0, room + 1).join("").match(/^(.{4,})\s/)?.[1] ?? letters.slice(0, room).join("");
  const tail = letters.slice([...head].length + 1 - length).join("");
  return `${head}…${tail.replace(/^\S{0,5}\s(?=.{6})/, "")}`;
}

/** Names without the words that they all begin and end with. */
function differences(names) {
  const parts = names.map((name) => name.split(/(?<=[\s_/-])/));
  const shared = (at) => parts.every((each) => each.length > 1 && each.at(at) === parts[0].at(at));
  let before = "";
  let after = "";
  for (; shared(0); before = "…") parts.forEach((each) => each.shift());
  for (; shared(-1); after = "…") parts.forEach((each) => each.pop());
  return parts.map((each) => before + each.join("").trim() + after);
}

/** From each name to a short form that no other has. A name that has none stays whole. */
function shortNames(names, length) {
  const alike = new Map();
  for (const name of new Set(names)) {
    const form = cut(name, length);
    if (!alike.has(form)) alike.set(form, []);
    alike.get(form).push(name);
  }
  const forms = [...alike].flatMap(([form, group]) => {
    if (group.length === 1) return [[group[0], form]];
    return differences(group).map((rest, i) => [group[i], cut(rest, length)]);
  });
  const uses = new Map();
  for (const [, form] of forms) uses.set(form, (uses.get(form) ?? 0) + 1);
  return new Map(forms.map(([name, form]) => [name, uses.get(form) > 1 ? name : form]));
}

function listed(names, most = 8) {
  if (names.length <= most) return names.join("; ");
  return `${names.slice(0, most - 1).join("; ")} and ${number(names.length - most + 1)} more`;
}

/** An element. Strings among its children are only ever text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A table's cell. Its label stands beside it where the screen is too narrow for columns. */
function cellOf(label, ...children) {
  const cell = element("td", {}, ...children);
  cell.dataset.label = label;
  return cell;
}

/** Where a key moves to in a list, if it is one that moves. */
function stepTo(key, at, count) {
  const moves = { ArrowDown: at + 1, ArrowRight: at + 1, ArrowUp: at - 1, ArrowLeft: at - 1, PageDown: at + 10, PageUp: at - 10, Home: 0, End: count - 1 };
  return key in moves && count ? clamp(moves[key], 0, count - 1) : null;
}

const isShortcut = (event) => event.altKey || event.ctrlKey || event.metaKey;
