// The first screen's maps: today beside the plan, on one scale, with the sites that change marked.

const mapLeads = data.map && data.map.unplaced <= data.names.length / 10;
const glanceZoom = zoomOf(drawGlance);

function changesFromToday() {
  const standing = [...data.kinds.keys()].filter((n) => data.existing.includes(n) || !data.optional.includes(n));
  const before = data.today?.open ?? standing;
  return {
    opens: recommended.open.filter((n) => !before.includes(n)),
    closes: before.filter((n) => !recommended.open.includes(n) && (data.today || data.existing.includes(n))),
  };
}

function drawGlance() {
  const busiest = largest([data.today, recommended].map((plan) => plan?.lanes.flow[0] ?? 0));
  const sides = [["plan", recommended, changesFromToday()]];
  if (data.today) sides.push(["today", data.today, { opens: [], closes: [] }]);
  // The keys come first, since the maps take the height that they leave.
  for (const [id, plan, changes] of sides) drawGlanceKey(byId(`${id}-key`), plan, changes);
  for (const [id, plan, changes] of sides) drawGlanceMap(byId(`${id}-map`), plan, changes, busiest);
}

function drawGlanceKey(target, plan, { opens, closes }) {
  target.replaceChildren(...[
    keyEntry(glyphOf("square", "site"), counted(plan.open.length, "site")),
    opens.length && keyEntry(glyphOf("circle", "opens"), `${number(opens.length)} to open`),
    closes.length && keyEntry(glyphOf("cross", "closes"), `${number(closes.length)} to close`),
    keyEntry(glyphOf("circle", "customer"), "customers"),
    plan.short.count && keyEntry(glyphOf("circle", "short"), "not fully served"),
    mapLeads && far.size && keyEntry(glyphOf("arrow", "ink"), "beyond the edge"),
  ].filter(Boolean));
}

function drawGlanceMap(target, plan, { opens, closes }, busiest) {
  target.classList.add("chart");
  target.ariaLabel = `${planName(plan)}: the network`;
  const frame = { width: widthOf(target, data.today ? 460 : 930), height: state.printing ? 400 : target.clientHeight };
  const view = viewOf(mapLeads ? data.map : tierPlaces(plan, closes), frame, glanceZoom.area);
  const marks = (sites, verb, shape) => nodeLayer(sites, view, { className: verb, shape: () => shape, size: () => 14, detail: () => verb });
  const farCustomers = [...view.pinned.keys()].filter((n) => n >= siteCount);
  showLayers(target, view, [
    laneLayer(plan, view, busiest, 5),
    ...customerLayers(plan, view),
    ...openLayers({ ...plan, open: plan.open.filter((n) => !opens.includes(n)) }, view),
    marks(closes, "closes", "cross"),
    marks(opens, "opens", "circle"),
    labelLayer(plan, view, [...opens, ...closes, ...plan.open, ...farCustomers], (n) => plan.notes[n]),
  ]);
  glanceZoom.follow(target, view);
}
