// Parallel coordinates. Plotly's own need WebGL, so these are plain lines under axes that we brush.

const TRACK = { top: 50, bottom: 14 }; // as .track in the style sheet
const NARROWEST_AXIS = 112;

// Today's network may be worse than every plan, and is on the axes too.
const scales = data.measures.map((measure, i) => {
  const values = [measure.best, measure.worst, ...(data.today ? [data.today.values[i]] : [])];
  const [low, high] = extent(values);
  const [top, bottom] = measure.sign > 0 ? [low, high] : [high, low];
  const flat = high - low <= measure.noise;
  return { top, bottom, flat, depth: (value) => (flat ? 0.5 : (value - top) / (bottom - top)) };
});

function brushed(plan) {
  return [...state.brushes].every(([i, [from, to]]) => {
    const depth = scales[i].depth(plan.values[i]);
    return depth >= from - 1e-9 && depth <= to + 1e-9;
  });
}

function ticksOf(measure, { top, bottom, flat, depth }) {
  if (flat) return [top];
  const [low, high] = extent([top, bottom]);
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= 6);
  const round = Array.from({ length: 7 }, (_, n) => (Math.ceil(low / step) + n) * step);
  const readable = step * measure.scale >= 10 ** -measure.decimals;
  return [top, bottom, ...round.filter((value) => readable && Math.abs(depth(value) - 0.5) < 0.43)];
}

function setUpParallel() {
  byId("parallel").style.minWidth = `${NARROWEST_AXIS * scales.length}px`;
  data.measures.forEach((measure, i) => {
    const ticks = ticksOf(measure, scales[i]).map((value) =>
      element("span", { className: "tick", style: `top: ${100 * scales[i].depth(value)}%` }, figure(measure, value)));
    const track = element("div", { className: "track" }, ...ticks, element("div", { className: "brush", hidden: true }));
    track.onpointerdown = (event) => startBrush(track, i, event);
    byId("axes").append(element("div", { className: "axis" }, element("b", {}, measure.label), cut(measure.unit, 18), track));
  });
  byId("parallel").onclick = (event) => event.target.closest(".track") || selectLine(event);
}

function depthAt(track, event) {
  const box = track.getBoundingClientRect();
  return Math.min(1, Math.max(0, (event.clientY - box.top) / box.height));
}

function startBrush(track, i, down) {
  const start = depthAt(track, down);
  const follow = (event) => {
    const end = depthAt(track, event);
    if (Math.abs(end - start) < 0.01) state.brushes.delete(i);
    else state.brushes.set(i, extent([start, end]));
  };
  track.setPointerCapture(down.pointerId);
  track.onpointermove = (event) => { follow(event); drawParallel(shownPlans()); };
  track.onpointerup = follow;
  track.onlostpointercapture = () => { track.onpointermove = track.onpointerup = null; drawChoices(); };
}

function selectLine(event) {
  const box = byId("parallel").getBoundingClientRect();
  const across = ((event.clientX - box.left) / box.width) * scales.length - 0.5;
  const left = Math.floor(across), part = across - left;
  if (left < 0 || left >= scales.length - 1) return;
  const depth = depthAt(document.querySelector(".track"), event);
  const at = (plan, i) => scales[i].depth(plan.values[i]);
  const away = (plan) => Math.abs(at(plan, left) * (1 - part) + at(plan, left + 1) * part - depth);
  const [nearest] = shownPlans().sort((a, b) => away(a) - away(b));
  if (nearest && away(nearest) < 0.03) select(nearest);
}

function drawParallel(shown) {
  const lines = (plans, line, more) => ({
    x: plans.flatMap(() => [...scales.keys(), null]),
    y: plans.flatMap((plan) => [...scales.map((scale, i) => scale.depth(plan.values[i])), null]),
    mode: "lines", line, ...more,
  });
  const kept = new Set(shown), opacity = Math.min(0.85, Math.max(0.25, 6 / Math.sqrt(shown.length)));
  const traces = [
    lines(data.plans.filter((plan) => !kept.has(plan)), { color: GRID, width: 1 }),
    ...[...groups].reverse().map((group) =>
      lines(shown.filter((plan) => groupOf(plan) === group), { color: group.colour, width: 1 }, { opacity })),
    lines([state.plan], { color: "#fff", width: 7 }),
    ...(data.today ? [lines([data.today], { color: INK, width: 2, dash: "dot" })] : []),
    lines([state.plan], { color: INK, width: 3 }, { mode: "lines+markers", marker: { size: 8 }, cliponaxis: false }),
  ];
  draw(byId("parallel-lines"), traces, {
    height: byId("parallel").clientHeight, margin: { l: 0, r: 0, t: TRACK.top, b: TRACK.bottom },
    xaxis: { visible: false, range: [-0.5, scales.length - 0.5] }, yaxis: { visible: false, range: [1, 0] },
  }, { staticPlot: true });
  document.querySelectorAll(".brush").forEach((brush, i) => {
    const [from, to] = state.brushes.get(i) ?? [0, 0];
    brush.hidden = !state.brushes.has(i);
    Object.assign(brush.style, { top: `${100 * from}%`, height: `${100 * (to - from)}%` });
  });
  byId("shown").textContent = `${number(shown.length)} of ${counted(data.plans.length, "plan")}`;
}
