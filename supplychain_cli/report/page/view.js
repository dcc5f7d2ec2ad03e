// The part of a network that is in view: its ground, where each node falls, and zooming.
// An area is [[left, right], [bottom, top]], in the units of the places.

const CROWDED = 20;
const EDGE = 24; // pixels from the frame to a far node
const HEADINGS = 24; // pixels above the tiers
const siteCount = data.kinds.length;
const far = new Set(data.map?.far);

function areaOf(nodes) {
  const placed = nodes.filter((n) => data.map.x[n] !== null);
  return [data.map.x, data.map.y].map((along) => extent(placed.map((n) => along[n])));
}
const nearArea = data.map && areaOf([...data.names.keys()].filter((n) => !far.has(n)));
const wholeArea = data.map && areaOf([...data.names.keys()]);
const middleOf = (area) => area.map((range) => sum(range) / 2);
const scaled = (area, factor, middle = middleOf(area)) =>
  area.map(([low, high], i) => [-1, 1].map((side) => middle[i] + (side * factor * (high - low)) / 2));

/** Places in columns. A crowded column keeps to its open sites, each level with its main supplier. */
function tierPlaces({ open, lanes }, besides = []) {
  const x = data.names.map(() => null);
  const y = [...x];
  const opened = new Set([...open, ...besides]);
  const supplier = new Map();
  lanes.to.forEach((to, i) => supplier.has(to) || supplier.set(to, lanes.from[i]));
  data.tiers.forEach(({ nodes }, column) => {
    const level = (n) => y[supplier.get(n)] ?? 0;
    const placed = nodes.length <= CROWDED ? nodes
      : nodes.filter((n) => n >= siteCount || opened.has(n)).sort((a, b) => level(b) - level(a));
    placed.forEach((n, i) => { x[n] = column; y[n] = 1 - (i + 0.5) / placed.length; });
  });
  return { x, y };
}

/** The area widened to the frame's shape, so that a map is not stretched. */
function fitted(area, { width, height }, margin = 0) {
  const sizes = [width, height];
  const perPixel = Math.max(...area.map(([low, high], i) => (high - low) / (sizes[i] - 2 * margin)), 2e-4);
  return middleOf(area).map((middle, i) => [-1, 1].map((side) => middle + (side * perPixel * sizes[i]) / 2));
}

function areaInView(places, frame, zoomed) {
  if (places !== data.map) return zoomed ?? [[-0.35, data.tiers.length - 0.65], [-0.02, 1.02 + HEADINGS / frame.height]];
  if (zoomed && zoomed !== wholeArea) return fitted(zoomed, frame);
  const margin = 0.07 * Math.min(frame.width, frame.height) + (far.size ? EDGE : 6);
  return fitted(zoomed ?? nearArea, frame, margin);
}

function viewOf(places, frame, zoomed) {
  const { width, height } = frame;
  const onMap = places === data.map;
  const area = areaInView(places, frame, zoomed);
  const [[left, right], [bottom, top]] = area;
  const project = (x, y) => [(width * (x - left)) / (right - left), (height * (top - y)) / (top - bottom)];
  const inFrame = ([x, y]) => x >= 0 && x <= width && y >= 0 && y <= height;
  const truly = (n) => project(places.x[n], places.y[n]);
  const pinned = pinsAtEdge(onMap && !zoomed ? [...far].filter((n) => !inFrame(truly(n))) : [], truly, frame);
  const view = {
    width, height, onMap, area, inFrame, pinned,
    has: (n) => places.x[n] !== null,
    at: (n) => pinned.get(n)?.at ?? truly(n),
    placeAt: ([x, y]) => [left + (x / width) * (right - left), top - (y / height) * (top - bottom)],
  };
  return { ...view, ground: onMap ? landOf(view, project) : tierHeadings(view, project) };
}

/** Far nodes on the frame's edge, each in its true direction, and moved aside where two would meet. */
function pinsAtEdge(nodes, truly, { width, height }) {
  const pins = new Map();
  const middle = [width / 2, height / 2];
  const underButtons = (x, y) => x > width - 160 && y > height - 50;
  const isFree = ([x, y]) => !underButtons(x, y) && [...pins.values()].every(({ at }) => Math.hypot(at[0] - x, at[1] - y) > 26);
  const onEdge = (angle) => {
    const way = [Math.cos(angle), Math.sin(angle)];
    const length = Math.min(...middle.map((half, i) => (half - EDGE) / Math.abs(way[i])));
    return middle.map((half, i) => half + length * way[i]);
  };
  const turns = [0, ...[1, 2, 3, 4, 5, 6, 7, 8].flatMap((step) => [0.05 * step, -0.05 * step])];
  for (const n of nodes) {
    const [x, y] = truly(n);
    const angle = Math.atan2(y - middle[1], x - middle[0]);
    pins.set(n, { angle, at: onEdge(angle + (turns.find((turn) => isFree(onEdge(angle + turn))) ?? 0)) });
  }
  return pins;
}

function landOf({ width, height, area }, project) {
  if (data.map.land === null) return [];
  const near = data.map.reach.every(([low, high], i) => area[i][0] >= low && area[i][1] <= high);
  const scale = width / (area[0][1] - area[0][0]);
  const transform = `translate(${project(0, 0)}) scale(${scale} ${-scale})`;
  const d = near ? data.map.land : data.map.world ?? data.map.land;
  return [svg("rect", { width, height, class: "sea" }), svg("path", { d, transform, class: "land" })];
}

function tierHeadings({ width }, project) {
  const letters = clamp(Math.floor(width / data.tiers.length / 8.5), 6, 24);
  const names = shortNames(data.tiers.map(({ label }) => label.toUpperCase()), letters);
  return data.tiers.map(({ label }, column) => {
    const text = names.get(label.toUpperCase());
    const [x] = project(column, 0);
    const half = textWidth(text) / 2;
    return words(text, [x < 0 || x > width ? x : clamp(x, half, width - half), 15], "heading");
  });
}

/** The zoom of one or more charts: by mouse, buttons or keys. A finger is left to scroll the page. */
function zoomOf(redraw) {
  const views = new Map();
  const zoom = {
    area: null,
    set(area) { zoom.area = area; redraw(); },
    follow(target, view) {
      if (!views.has(target)) addZoomControls(target, zoom, () => views.get(target));
      views.set(target, view);
      target.querySelector(".whole").hidden = !view.onMap || !far.size;
    },
  };
  return zoom;
}

function addZoomControls(target, zoom, current) {
  const zoomIn = () => {
    const { spots, index } = readings.get(target);
    const { area, placeAt, pinned } = current();
    const spot = spots[index];
    const isPinned = [...pinned.values()].some(({ at }) => at === spot?.at);
    zoom.set(scaled(area, 0.5, spot && !isPinned ? placeAt(spot.at) : undefined));
  };
  const zoomOut = () => {
    const view = current();
    const wider = scaled(view.area, 2);
    const widest = view.onMap && far.size ? wholeArea : null;
    const limit = areaInView(view.onMap ? data.map : null, view, widest);
    zoom.set(wider.every(([low, high], i) => high - low >= 0.99 * (limit[i][1] - limit[i][0])) ? widest : wider);
  };
  const pan = (...way) => zoom.set(current().area.map(([low, high], i) => [low, high].map((end) => end + (way[i] * (high - low)) / 5)));
  const reset = () => zoom.set(null);
  const button = (text, title, onclick, className = "") => element("button", { type: "button", title, ariaLabel: title, onclick, className }, text);
  target.append(element("div", { className: "zoom on-screen" },
    button("+", "Zoom in", zoomIn), button("−", "Zoom out", zoomOut), button("Fit", "Back to the first view", reset),
    button("All", "All places, the far ones too", () => zoom.set(wholeArea), "whole")));
  const keys = { "+": zoomIn, "=": zoomIn, "-": zoomOut, 0: reset };
  const shifted = { ArrowLeft: () => pan(-1, 0), ArrowRight: () => pan(1, 0), ArrowUp: () => pan(0, 1), ArrowDown: () => pan(0, -1) };
  target.addEventListener("keydown", (event) => {
    const act = keys[event.key] ?? (event.shiftKey && shifted[event.key]);
    if (!act || isShortcut(event)) return;
    event.preventDefault();
    act();
  });
  target.addEventListener("dblclick", (event) => event.target.closest("button") || reset());
  target.addEventListener("pointerdown", (down) => {
    if (down.pointerType === "mouse" && !down.button && !down.target.closest("button")) dragArea(target, down, current(), zoom);
  });
}

function dragArea(target, down, view, zoom) {
  const start = pointIn(target, down);
  const marked = path("", "dragged");
  target.firstChild.append(marked);
  target.setPointerCapture(down.pointerId);
  target.onpointermove = (event) => {
    const [x, y] = pointIn(target, event);
    marked.setAttribute("d", `M${start}H${x}V${y}H${start[0]}Z`);
  };
  target.onpointerup = (event) => {
    const end = pointIn(target, event);
    const ends = [start, end].map(view.placeAt);
    if (end.every((along, i) => Math.abs(along - start[i]) > 8)) zoom.set([0, 1].map((i) => extent(ends.map((place) => place[i]))));
  };
  target.onlostpointercapture = () => {
    target.onpointermove = target.onpointerup = null;
    marked.remove();
  };
}
