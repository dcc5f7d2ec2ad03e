// What the charts share: SVG shapes, axes, and reading a chart by pointer or keyboard.
// Colours are the style sheet's, so that a dark screen and paper need no drawing of their own.

const POINTING_REACH = 22; // pixels

function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== "") made.setAttribute(name, value);
  for (const child of children) made.append(child);
  return made;
}

const path = (d, className, style = "") => svg("path", { d, class: className, style });
const tenths = (value) => Math.round(10 * value) / 10;
const words = (text, [x, y], className) => svg("text", { x: tenths(x), y: tenths(y), class: className }, text);
const through = (points) => points.map(([x, y], i) => `${i ? "L" : "M"}${tenths(x)} ${tenths(y)}`).join("");

/** A regular figure's corners, clockwise from `turn`, at each of these radii by turns. */
const corners = (count, radii, turn = 0) => Array.from({ length: count }, (_, i) => {
  const angle = 2 * Math.PI * (i / count + turn);
  return [Math.sin(angle), -Math.cos(angle)].map((part) => part * radii[i % radii.length]);
});
const PLUS = [[-1, -3], [1, -3], [1, -1], [3, -1], [3, 1], [1, 1], [1, 3], [-1, 3], [-1, 1], [-3, 1], [-3, -1], [-1, -1]];
const CORNERS = {
  square: corners(4, [1.3], 1 / 8), diamond: corners(4, [1.3]), up: corners(3, [1.35]), down: corners(3, [1.35], 1 / 2),
  pentagon: corners(5, [1.15]), hexagon: corners(6, [1.1]), star: corners(10, [1.4, 0.55]),
  arrow: [[-0.7, -0.9], [1.1, 0], [-0.7, 0.9]],
  plus: PLUS.map(([x, y]) => [0.4 * x, 0.4 * y]), cross: PLUS.map(([x, y]) => [0.28 * (x - y), 0.28 * (x + y)]),
};

function outline(shape, [x, y], size) {
  const r = tenths(size / 2);
  if (shape === "circle") return `M${tenths(x - r)} ${tenths(y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0Z`;
  return `${through(CORNERS[shape].map(([dx, dy]) => [x + r * dx, y + r * dy]))}Z`;
}

const glyphOf = (shape, className, style) =>
  svg("svg", { class: "glyph", viewBox: "0 0 14 14", "aria-hidden": true }, path(outline(shape, [7, 7], 10), className, style));

const ruler = document.createElement("canvas").getContext("2d");
const fontFamily = getComputedStyle(document.body).fontFamily;
function textWidth(text, font = "12px") {
  ruler.font = `${font} ${fontFamily}`;
  return ruler.measureText(text).width;
}

/** The page is laid out for paper only after the script has drawn, so paper's widths are given. */
const widthOf = (target, onPaper) => (state.printing ? onPaper : target.clientWidth);

function padded(values, noise = 0) {
  const [low, high] = values.length ? extent(values) : [0, 1];
  const margin = high - low > noise ? 0.07 * (high - low) : 0.05 * Math.abs(high) || 1;
  return [low - margin, high + margin];
}

/** About `most` round values in a range, or fewer. */
function roundValues([low, high], most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= most * (1 + 1e-9));
  const values = Array.from({ length: most + 1 }, (_, n) => (Math.ceil(low / step) + n) * step);
  return { step, values: values.filter((value) => value <= high) };
}

function roundTicks(range, most) {
  const { step, values } = roundValues(range, most);
  return values.map((value) => [value, number(value, clamp(-Math.floor(Math.log10(step) + 1e-9), 0, 20))]);
}

/** A plot's grid and titles, and where a value falls in it. An axis is { title, range, ticks? }. */
function plotOf({ width, height }, across, up) {
  const upTicks = roundTicks(up.range, height > 300 ? 7 : 4);
  const left = 10 + largest(upTicks.map(([, text]) => textWidth(text)));
  const [top, right, bottom] = [26, width - 8, height - 42];
  const scale = ([low, high], from, to) => (value) => from + ((to - from) * (value - low)) / (high - low);
  const x = scale(across.range, left, right);
  const y = scale(up.range, bottom, top);
  const ticks = across.ticks ?? roundTicks(across.range, 7);
  const room = 12 + largest(ticks.map(([, text]) => textWidth(text)));
  let last = -Infinity;
  const acrossTicks = ticks.filter(([value, text]) => {
    if (x(value) - last < room || x(value) + textWidth(text) / 2 > width) return false;
    last = x(value);
    return true;
  });
  const grid = [
    ...upTicks.map(([value]) => through([[left, y(value)], [right, y(value)]])),
    ...(across.ticks ? [] : acrossTicks).map(([value]) => through([[x(value), top], [x(value), bottom]])),
  ];
  const title = (text, at, className) => {
    const made = words(text, at, className);
    if (textWidth(text) > width) made.style.fontSize = `${(12 * width) / textWidth(text)}px`;
    return made;
  };
  const parts = [
    path(grid.join(""), "gridline"),
    ...upTicks.map(([value, text]) => words(text, [left - 6, y(value) + 4], "end")),
    ...acrossTicks.map(([value, text]) => words(text, [x(value), bottom + 16], "")),
    title(up.title, [0, 13], "start"),
    title(across.title, [width - 1, height - 6], "end"),
  ];
  return { width, height, x, y, parts };
}

const readings = new Map(); // by chart: its spots, and the one that is being read

/** Draw a chart. A spot is { at, lines(), choose?() }: a point that can be read, and perhaps chosen. */
function show(target, { width, height }, parts, spots) {
  if (!readings.has(target)) makeReadable(target);
  const drawing = svg("svg", { viewBox: `0 0 ${width} ${height}`, "aria-hidden": true });
  for (const part of parts) drawing.append(part);
  target.firstChild.replaceWith(drawing);
  const { index } = readings.get(target) ?? {};
  const same = readings.get(target)?.spots.length === spots.length;
  readings.set(target, { spots, width, index: same ? index : -1 });
  if (byId("tip").chart === target) hideTip();
}

function makeReadable(target) {
  Object.assign(target, { tabIndex: 0, role: "application" });
  target.prepend(svg("svg", {}));
  const point = (event) => read(target, event.target.closest("button") ? -1 : nearestSpot(target, event));
  target.addEventListener("pointermove", (event) => event.pointerType !== "touch" && !event.buttons && point(event));
  target.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && hideTip());
  target.addEventListener("blur", hideTip);
  target.addEventListener("click", (event) => {
    if (event.target.closest("button")) return;
    readings.get(target).spots[nearestSpot(target, event)]?.choose?.();
    point(event);
  });
  target.addEventListener("keydown", (event) => {
    if (event.target !== target || event.shiftKey || isShortcut(event)) return;
    const { spots, index } = readings.get(target);
    const next = stepTo(event.key, index, spots.length);
    if (event.key === "Escape") return hideTip();
    if (event.key === "Enter") spots[index]?.choose?.();
    else if (next === null) return;
    event.preventDefault();
    read(target, next ?? index);
  });
}

/** Where a pointer is, in the chart's own pixels. */
function pointIn(target, event) {
  const box = target.firstChild.getBoundingClientRect();
  const scale = readings.get(target).width / box.width;
  return [(event.clientX - box.left) * scale, (event.clientY - box.top) * scale];
}

function nearestSpot(target, event) {
  const [x, y] = pointIn(target, event);
  const away = readings.get(target).spots.map(({ at }) => Math.hypot(at[0] - x, at[1] - y));
  const [least] = extent(away);
  return least <= POINTING_REACH ? away.indexOf(least) : -1;
}

function read(target, index) {
  const reading = readings.get(target);
  const spot = reading.spots[index];
  const tip = byId("tip");
  hideTip();
  target.style.cursor = spot?.choose ? "pointer" : "";
  if (!spot) return;
  reading.index = index;
  target.firstChild.append(path(outline("circle", spot.at, 17), "ring pointed"));
  tip.chart = target;
  tip.replaceChildren(...spot.lines().map((line) => element("div", {}, line)));
  const box = target.firstChild.getBoundingClientRect();
  const [x, y] = spot.at.map((along) => (along * box.width) / reading.width);
  const above = box.top + y - tip.offsetHeight - 14;
  const left = clamp(box.left + x - tip.offsetWidth / 2, 4, document.documentElement.clientWidth - tip.offsetWidth - 4);
  tip.style.translate = `${scrollX + left}px ${scrollY + (above > 0 ? above : box.top + y + 14)}px`;
}

function hideTip() {
  byId("tip").replaceChildren();
  byId("tip").chart = null;
  document.querySelector(".pointed")?.remove();
}
