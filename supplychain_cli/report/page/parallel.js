// Parallel coordinates: a line for each plan, under axes on which the reader keeps a range.

const NARROWEST_AXIS = 54;
const HANDLE_STEPS = { ArrowUp: -0.02, ArrowRight: -0.02, ArrowDown: 0.02, ArrowLeft: 0.02, PageUp: -0.2, PageDown: 0.2, Home: -1, End: 1 };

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
  const { values, step } = roundValues(extent([top, bottom]), 6);
  const readable = step * measure.scale >= 10 ** -measure.decimals;
  return [top, bottom, ...values.filter((value) => readable && Math.abs(depth(value) - 0.5) < 0.43)];
}

function setUpParallel() {
  byId("parallel").style.minWidth = `${NARROWEST_AXIS * scales.length}px`;
  data.measures.forEach((measure, i) => {
    const ticks = ticksOf(measure, scales[i]).map((value) =>
      element("span", { className: "tick", style: `top: ${100 * scales[i].depth(value)}%` }, figure(measure, value)));
    const track = element("div", { className: "track" }, ...ticks, element("div", { className: "brush", hidden: true }));
    if (!scales[i].flat) track.append(handleOf(track, i, 0), handleOf(track, i, 1));
    // A finger on the axis scrolls the page. It has the handles.
    track.onpointerdown = (event) => event.pointerType !== "touch" && event.target === track && startBrush(track, i, event);
    const heading = element("div", {}, element("b", {}, measure.label), cut(measure.unit, 18));
    byId("axes").append(element("div", { className: "axis" }, heading, track));
  });
  byId("parallel").onclick = (event) => event.target.closest(".track") || selectLine(event);
}

const rangeOn = (i) => state.brushes.get(i) ?? [0, 1];

/** One end of an axis's range: 0 is the top. */
function handleOf(track, i, end) {
  const moveTo = (depth) => {
    const [from, to] = rangeOn(i);
    const range = end ? [from, clamp(depth, from, 1)] : [clamp(depth, 0, to), to];
    if (range[1] - range[0] > 1 - 1e-9) state.brushes.delete(i);
    else state.brushes.set(i, range);
  };
  const handle = element("div", { className: "handle", tabIndex: 0, role: "slider", ariaOrientation: "vertical" });
  handle.ariaLabel = `${data.measures[i].label}, ${end ? "worst" : "best"} to keep`;
  handle.onpointerdown = (down) => drag(handle, down, (event) => moveTo(depthAt(track, event)));
  handle.onkeydown = (event) => {
    if (!(event.key in HANDLE_STEPS) || isShortcut(event)) return;
    event.preventDefault();
    moveTo(rangeOn(i)[end] + HANDLE_STEPS[event.key]);
    drawChoices();
  };
  return handle;
}

function depthAt(track, event) {
  const box = track.getBoundingClientRect();
  return clamp((event.clientY - box.top) / box.height, 0, 1);
}

function startBrush(track, i, down) {
  const start = depthAt(track, down);
  const follow = (event) => {
    const end = depthAt(track, event);
    if (Math.abs(end - start) < 0.01) state.brushes.delete(i);
    else state.brushes.set(i, extent([start, end]));
  };
  follow(down);
  drag(track, down, follow);
}

/** The lines follow the pointer, and the rest is drawn when it lets go. */
function drag(target, down, follow) {
  target.setPointerCapture(down.pointerId);
  target.onpointermove = (event) => { follow(event); drawParallel(shownPlans()); };
  target.onlostpointercapture = () => { target.onpointermove = target.onlostpointercapture = null; drawChoices(); };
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
  const pointsOf = (plan) => scales.map((scale, i) => [(1000 * (i + 0.5)) / scales.length, 1000 * scale.depth(plan.values[i])]);
  const lines = (plans, className, style) => path(plans.map((plan) => through(pointsOf(plan))).join(""), className, style);
  const kept = new Set(shown);
  const opacity = clamp(6 / Math.sqrt(shown.length), 0.25, 0.85);
  byId("parallel-lines").replaceChildren(
    lines(data.plans.filter((plan) => !kept.has(plan)), "", "stroke: var(--grid)"),
    ...[...groups].reverse().map((group) =>
      lines(shown.filter((plan) => groupOf(plan) === group), "", `stroke: ${group.colour}; stroke-opacity: ${opacity}`)),
    lines([state.plan], "halo"),
    lines(data.today ? [data.today] : [], "today"),
    lines([state.plan], "selected"),
    path(pointsOf(state.plan).map((point) => `M${point}h0.01`).join(""), "selected dots"));
  document.querySelectorAll(".track").forEach(drawRange);
  byId("shown").textContent = `${number(shown.length)} of ${counted(data.plans.length, "plan")}`;
}

function drawRange(track, i) {
  const range = rangeOn(i);
  const brush = track.querySelector(".brush");
  const { top, bottom } = scales[i];
  brush.hidden = !state.brushes.has(i);
  brush.style.top = `${100 * range[0]}%`;
  brush.style.height = `${100 * (range[1] - range[0])}%`;
  track.querySelectorAll(".handle").forEach((handle, end) => {
    handle.style.top = `${100 * range[end]}%`;
    handle.ariaValueNow = Math.round(100 * (1 - range[end]));
    handle.ariaValueText = withUnit(figure(data.measures[i], top + range[end] * (bottom - top)), data.measures[i].unit);
  });
}
