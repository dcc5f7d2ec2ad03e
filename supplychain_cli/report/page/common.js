"use strict";
// The data, what the reader has chosen, and the habits that all the charts share.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const recommended = data.plans[data.recommended - 1];
const state = { plan: recommended, brushes: new Map(), group: null, sort: { column: 0, way: 1 } };

const INK = "#1c2733", SOFT = "#5a6673", GRID = "#eceef1", BLUE = "#0072b2", ORANGE = "#d55e00";
// Okabe and Ito's colours. Each has a shape too, so that none depends on its hue.
const MARKS = [
  [BLUE, "circle", "●"], ["#e69f00", "square", "■"], ["#009e73", "diamond", "◆"],
  ["#cc79a7", "triangle-up", "▲"], ["#56b4e9", "triangle-down", "▼"], [ORANGE, "cross", "✚"],
].map(([colour, symbol, glyph]) => ({ colour, symbol, glyph }));

// The commonest designs have a mark of their own, as has the recommended one. The rest share one.
const groups = data.designs.slice(0, MARKS.length).map((design, i) => ({ ...MARKS[i], design }));
if (recommended.design > groups.length) groups.at(-1).design = data.designs[recommended.design - 1];
if (data.designs.length > groups.length) groups.push({ colour: "#b3bac2", symbol: "circle", glyph: "●" });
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
const extent = (values) => [-largest(values.map((value) => -value)), largest(values)];

function cut(text, length) {
  const letters = [...text];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : text;
}

function listed(names, most = 8) {
  if (names.length <= most) return names.join("; ");
  return `${names.slice(0, most - 1).join("; ")} and ${number(names.length - most + 1)} more`;
}

/** A user's text for Plotly, which would read tags, entities and %{…} in it. */
const plain = (text) => text.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** An element. Strings among its children are only ever text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const glyphOf = (group) => element("span", { style: `color: ${group.colour}` }, `${group.glyph} `);

function axis(title, more) {
  return {
    title: { text: plain(title), standoff: 10 }, gridcolor: GRID, zeroline: false, automargin: true,
    fixedrange: true, exponentformat: "none", separatethousands: true, ...more,
  };
}

function draw(target, traces, layout, config) {
  const shared = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: SOFT },
    margin: { l: 8, r: 8, t: 8, b: 8 }, showlegend: false, hovermode: "closest", dragmode: false,
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c5cbd3", font: { color: INK }, align: "left" },
  };
  target.style.height = `${layout.height}px`;
  const options = { displayModeBar: false, responsive: true, showTips: false, ...config };
  return Plotly.react(target, traces, { ...shared, ...layout }, options);
}

function describe(plan) {
  const lines = data.measures.map((m, i) => `${m.label}: ${withUnit(figure(m, plan.values[i]), m.unit)}`);
  const design = plan.number ? ` · design ${plan.design}` : "";
  return [`<b>${planName(plan)}</b>${design}`, ...lines.map(plain)].join("<br>");
}
