// A plan's network, on a map or in tiers. Each layer gives { parts, spots, keys }: what it draws,
// what can be read on it, and its entries in the key.

const MOST_CUSTOMERS = 2000;
const MOST_LABELS = 70;
const WIDTHS = 12;
const SHAPES = ["square", "diamond", "up", "hexagon", "pentagon", "down"];
// Where two modes join the same ends, the dashes let both be seen.
const DASHES = ["none", "10 4", "3 3", "10 3 3 3", "18 6"];

const kinds = [...new Set(data.kinds)];
const shapeOf = (site) => SHAPES[kinds.indexOf(data.kinds[site]) % SHAPES.length];
const customersDrawn = [...data.demand.keys()].sort((a, b) => data.demand[b] - data.demand[a]).slice(0, MOST_CUSTOMERS).map((c) => c + siteCount);
const shortNodes = shortNames(data.names, 24);
const fullName = (n) => data.shared[n] ?? data.names[n];
const laneName = (from, to, mode) => `${data.names[from]} → ${fullName(to)}${mode < 0 ? "" : ` by ${data.modes[mode]}`}`;
const keyEntry = (glyph, text) => element("span", {}, glyph, text);

function modeStyle(mode) {
  const rank = data.styles[mode] % DASHES.length;
  return `stroke: var(--mode-${rank + 1}); stroke-dasharray: ${DASHES[rank]}`;
}

/** A point near the middle of a lane, and another for each mode. */
function onLane({ at }, from, to, mode) {
  const [start, end] = [from, to].map(at);
  return start.map((along, i) => along + (end[i] - along) * (0.5 + 0.06 * ((mode + 1) % 6)));
}

/** One path for each width and colour. */
function laneLayer({ lanes, modes, trips }, view, busiest, widest) {
  const modeOf = (i) => modes[i] ?? -1;
  const drawn = [...lanes.flow.keys()].filter((i) => view.has(lanes.from[i]) && view.has(lanes.to[i]));
  const byStyle = new Map();
  for (const i of [...drawn].sort((a, b) => data.styles[modeOf(a)] - data.styles[modeOf(b)])) {
    const dashed = data.modes.length && data.styles[modeOf(i)] % DASHES.length;
    const last = lanes.to[i] >= siteCount;
    const width = Math.max(dashed ? 2 : 0.9, (widest * Math.round((WIDTHS * lanes.flow[i]) / busiest)) / WIDTHS);
    const colour = data.modes.length ? modeStyle(modeOf(i)) : `stroke: var(${last ? "--delivery" : "--mode-1"})`;
    const style = `${colour}; stroke-width: ${width}px; stroke-opacity: ${dashed ? 0.95 : last ? 0.75 : 0.6}`;
    byStyle.set(style, (byStyle.get(style) ?? "") + through([lanes.from[i], lanes.to[i]].map(view.at)));
  }
  const sample = (mode) => svg("svg", { class: "glyph long", viewBox: "0 0 34 14" }, path("M0 7H34", "lane", `${modeStyle(mode)}; stroke-width: 2.5px`));
  return {
    parts: [...byStyle].map(([style, d]) => path(d, "lane", style)),
    keys: [...new Set(data.modes.length ? drawn.map(modeOf) : [])].map((mode) => keyEntry(sample(mode), data.modes[mode] ?? "no mode")),
    spots: drawn.map((i) => ({
      at: onLane(view, lanes.from[i], lanes.to[i], modeOf(i)),
      lines: () => [
        laneName(lanes.from[i], lanes.to[i], modeOf(i)),
        withUnit(number(lanes.flow[i]), rateUnit) + (trips[i] ? `; ${counted(trips[i], "trip")} in all` : ""),
      ],
    })),
  };
}

/** A ring on each optional lane that is chosen, over a hairline in case it carries nothing. */
function chosenLayer({ chosen: { from, to, mode } }, view) {
  const drawn = [...from.keys()].filter((i) => view.has(from[i]) && view.has(to[i]));
  const lines = drawn.map((i) => through([from[i], to[i]].map(view.at)));
  const rings = drawn.map((i) => outline("circle", onLane(view, from[i], to[i], mode[i]), 10));
  return {
    parts: [path(lines.join(""), "hairline"), path(rings.join(""), "chosen")],
    keys: drawn.length ? [keyEntry(glyphOf("circle", "chosen"), "chosen lane")] : [],
  };
}

/** Nodes of one look: { name, className, shape(n), size(n), detail(n) }. One with no name has no key. */
function nodeLayer(nodes, view, { name, className, shape, size, detail }) {
  const drawn = nodes.filter(view.has);
  const beyond = (n) => (view.pinned.has(n) ? ["Beyond the edge of the map"] : []);
  const arrows = drawn.filter((n) => view.pinned.has(n)).map((n) => {
    const { at, angle } = view.pinned.get(n);
    return svg("path", { d: "M12 -5L21 0L12 5Z", class: "arrow", transform: `translate(${at}) rotate(${(180 * angle) / Math.PI})` });
  });
  return {
    parts: [path(drawn.map((n) => outline(shape(n), view.at(n), size(n))).join(""), className), ...arrows],
    keys: name && drawn.length ? [keyEntry(glyphOf(shape(drawn[0]), className), name)] : [],
    spots: drawn.map((n) => ({ at: view.at(n), lines: () => [fullName(n), detail(n), ...beyond(n)] })),
  };
}

function customerLayers({ short }, view) {
  const served = new Map(short.customer.map((customer, i) => [customer + siteCount, short.served[i]]));
  const most = largest(data.demand) || 1;
  const span = data.demand.length > 100 ? 4 : 9;
  const look = {
    shape: () => "circle",
    size: (n) => 4 + span * Math.sqrt(data.demand[n - siteCount] / most),
    detail: (n) => data.outlets.includes(n - siteCount) ? "An outlet, which takes any amount" :
      `Demand ${withUnit(number(data.demand[n - siteCount]), data.units.quantity)}` +
      (served.has(n) ? `, ${percent(served.get(n), 1)} served` : ""),
  };
  return [
    nodeLayer(customersDrawn.filter((n) => !served.has(n)), view, { ...look, name: "customer", className: "customer" }),
    nodeLayer(customersDrawn.filter((n) => served.has(n)), view, { ...look, name: "customer, not fully served", className: "short" }),
  ];
}

const siteSize = siteCount > 40 ? 9 : 13;

function openLayers({ open, notes }, view) {
  return kinds.map((kind) => nodeLayer(open.filter((n) => data.kinds[n] === kind), view, {
    name: kinds.length <= SHAPES.length && (kind || "site"), className: "site", shape: shapeOf, size: () => siteSize,
    detail: (n) => `${kind || "site"}, open${notes[n] ? `: ${notes[n]}` : ""}`,
  }));
}

function closedLayer(closed, view) {
  return nodeLayer(closed, view, {
    name: "site, not open", className: "closed", shape: shapeOf, size: () => siteSize - 3,
    detail: (n) => `${data.kinds[n] || "site"}, ${data.existing.includes(n) ? "closes" : "not open"}`,
  });
}

/** Names beside their nodes, in this order, leaving out any that would cover another. */
function labelLayer(plan, view, nodes, noteOf) {
  const open = new Set(plan.open);
  const seen = new Set();
  const isFirst = (n) => {
    const key = `${data.names[n]} ${view.at(n)}`;
    return !seen.has(key) && seen.add(key);
  };
  const wanted = nodes.filter((n) => view.has(n) && view.inFrame(view.at(n)) && isFirst(n)).slice(0, MOST_LABELS);
  const taken = wanted.map(view.at).map(([x, y]) => [x - 5, y - 5, x + 5, y + 5]);
  const isFree = ([left, top, right, bottom]) => view.inFrame([left, top]) && view.inFrame([right, bottom]) &&
    taken.every((box) => left > box[2] || right < box[0] || top > box[3] || bottom < box[1]);
  const parts = wanted.flatMap((n) => {
    const text = shortNodes.get(data.names[n]);
    const aside = noteOf(n) ? ` (${cut(noteOf(n), 26)})` : "";
    const half = (textWidth(text, open.has(n) ? "bold 11px" : "11px") + textWidth(aside, "11px")) / 2 + 2;
    const [x, y] = view.at(n);
    const beside = [[half + 9, 0], [-half - 9, 0]];
    const over = [[0, -16], [0, 16], [half, -15], [-half, 15], [-half, -15], [half, 15]];
    const box = ([dx, dy]) => [x + dx - half, y + dy - 7, x + dx + half, y + dy + 7];
    if (!view.onMap && x < view.width / 3) beside.reverse();
    const shift = (n < siteCount && open.size <= CROWDED ? [...over, ...beside] : [...beside, ...over]).find((each) => isFree(box(each)));
    if (!shift) return [];
    taken.push(box(shift));
    const label = words(text, [x + shift[0], y + shift[1] + 4], open.has(n) ? "name open" : "name");
    label.append(svg("tspan", {}, aside));
    return label;
  });
  return { parts };
}

/** The topmost layer's spots come first, so that the keys reach the sites before the lanes. */
function showLayers(target, view, layers) {
  const spots = [...layers].reverse().flatMap((layer) => layer.spots ?? []).filter(({ at }) => view.inFrame(at));
  show(target, view, [...view.ground, ...layers.flatMap((layer) => layer.parts)], spots);
}

const keysOf = (layers) => [...layers].reverse().flatMap((layer) => layer.keys ?? []);
const networkZoom = zoomOf(() => drawNetwork(state.plan));

function drawNetwork(plan) {
  const target = byId("network");
  const onMap = byId("view")?.value === "map";
  const width = widthOf(target, 880);
  const height = onMap ? clamp(width, 360, 580) : Math.min(600, 220 + 14 * data.names.length);
  const view = viewOf(onMap ? data.map : tierPlaces(plan), { width, height }, networkZoom.area);
  const open = new Set(plan.open);
  const closed = [...data.kinds.keys()].filter((n) => !open.has(n));
  const ifFew = (nodes) => (nodes.filter((n) => view.has(n) && view.inFrame(view.at(n))).length <= 40 ? nodes : []);
  const named = [...plan.open, ...view.pinned.keys(), ...ifFew(customersDrawn), ...ifFew(closed)];
  const layers = [
    laneLayer(plan, view, plan.lanes.flow[0], plan.lanes.flow.length > 150 ? 5 : 9),
    chosenLayer(plan, view),
    ...customerLayers(plan, view),
    closedLayer(closed, view),
    ...openLayers(plan, view),
    labelLayer(plan, view, named, (n) => plan.notes[n] ?? (data.existing.includes(n) && !open.has(n) ? "closes" : "")),
  ];
  showLayers(target, view, layers);
  networkZoom.follow(target, view);
  byId("network-key").replaceChildren(...keysOf(layers));
  byId("network-note").textContent = networkNote(plan, view);
}

function networkNote({ lanes, short }, { onMap, pinned }) {
  const drawn = lanes.flow.length;
  return [
    drawn ? `Wider lanes carry more, up to ${withUnit(number(lanes.flow[0]), rateUnit)} on average.` : "Nothing is shipped.",
    drawn < lanes.count && `The busiest ${number(drawn)} of ${number(lanes.count)} lanes in use are drawn, with ${percent(lanes.share)} of the flow.`,
    data.demand.length > MOST_CUSTOMERS && `The largest ${number(MOST_CUSTOMERS)} of ${number(data.demand.length)} customers are drawn.`,
    short.count > short.customer.length && `Of ${number(short.count)} customers not fully served, the ${number(short.customer.length)} that lack most are marked.`,
    onMap && data.map.unplaced && `The map lacks ${counted(data.map.unplaced, "place")} with no coordinates; see the tiers.`,
    !onMap && data.tiers.slice(0, -1).some(({ nodes }) => nodes.length > CROWDED) && `A tier of over ${CROWDED} sites shows only the open ones.`,
    pinned.size && `An arrow at the edge marks a place beyond the map (${number(pinned.size)} in all).`,
  ].filter(Boolean).join(" ");
}
