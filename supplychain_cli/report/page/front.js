// The scatter of two objectives, the key to its designs, and the search's convergence.

const shownPlans = () => data.plans.filter((plan) => brushed(plan) && (!state.group || groupOf(plan) === state.group));

const everywhere = data.designs.length < 2 ? [] :
  data.designs[0].sites.filter((site) => data.designs.every((design) => design.sites.includes(site)));

/** A design by the sites that tell it from the others. */
function designSites(design, most, nameOf = (site) => site) {
  const own = design.sites.filter((site) => !everywhere.includes(site));
  return listed(own.map(nameOf), most) || (everywhere.length ? "no others" : "no optional site");
}

function setUpScatter() {
  const varying = [...data.measures.filter((measure) => measure.varies), ...data.measures];
  ["x", "y"].forEach((which, i) => {
    const choice = byId(`${which}-objective`);
    choice.value = (varying[i] ?? varying[0]).name;
    choice.onchange = () => drawScatter(shownPlans());
  });
}

function describe(plan) {
  const lines = data.measures.map((m, i) => `${m.label}: ${withUnit(figure(m, plan.values[i]), m.unit)}`);
  return [plan.number ? `${planName(plan)} · design ${plan.design}` : planName(plan), ...lines];
}

function drawScatter(shown) {
  const target = byId("scatter");
  const today = data.today ? [data.today] : [];
  const chosen = ["x", "y"].map((which) => byId(`${which}-objective`).selectedIndex);
  const valueOf = (plan, i) => plan.values[i] * data.measures[i].scale;
  const [across, up] = chosen.map((i) => {
    const { label, unit, sign, noise, scale } = data.measures[i];
    const range = padded([...data.plans, ...today].map((plan) => valueOf(plan, i)), noise * scale);
    return { range, title: `${titled(label, cut(unit, 24))}, ${sign > 0 ? "less" : "more"} is better` };
  });
  const plot = plotOf({ width: widthOf(target, 560), height: 420 }, across, up);
  const at = (plan) => [plot.x(valueOf(plan, chosen[0])), plot.y(valueOf(plan, chosen[1]))];
  const kept = new Set(shown);
  const size = data.plans.length > 300 ? 7 : 9;
  const points = [...groups].reverse().flatMap((group) => shown.filter((plan) => groupOf(plan) === group)
    .map((plan) => path(outline(group.shape, at(plan), size), "point", `fill: ${group.colour}`)));
  const spots = [...shown, ...today].map((plan) => ({ at: at(plan), lines: () => describe(plan), choose: () => select(plan) }));
  show(target, plot, [
    ...plot.parts,
    path(data.plans.filter((plan) => !kept.has(plan)).map((plan) => outline("circle", at(plan), 6)).join(""), "left-out"),
    ...points,
    ...today.map((plan) => path(outline("star", at(plan), 14), "ink")),
    path(outline("circle", at(state.plan), 19), "ring"),
    ...[...new Set([state.plan, ...today])].map((plan) => callout(plan, at(plan), plot)),
  ], spots.sort((a, b) => a.at[0] - b.at[0]));
}

/** A plan's name beside its point, on the side that has room. Today's goes below, clear of the other. */
function callout(plan, [x, y], { width }) {
  const way = x > width - 90 ? -1 : 1;
  return words(planName(plan), [x + 12 * way, y + (plan.number ? -11 : 19)], `name open ${way > 0 ? "start" : "end"}`);
}

function setUpDesigns() {
  const others = data.designs.length - groups.length + 1;
  for (const group of groups) {
    const name = group.design
      ? [element("b", {}, `${group.design.number}. `), designSites(group.design, 5)]
      : [counted(others, "other design")];
    const count = data.plans.filter((plan) => groupOf(plan) === group).length;
    const onclick = () => { state.group = state.group === group ? null : group; drawChoices(); };
    group.button = element("button", { type: "button", onclick },
      glyphOf(group.shape, "", `fill: ${group.colour}`), element("span", {}, ...name), element("small", {}, counted(count, "plan")));
    byId("designs").append(group.button);
  }
  if (everywhere.length) byId("designs-note").textContent = `Every design also ${data.detailed ? "has" : "opens"} ${listed(everywhere, 5)}.`;
}

function drawConvergence() {
  const steps = data.convergence, only = data.measures.length === 1 && data.measures[0];
  const y = steps.map((step) => (only ? step.best[0] * only.scale : step.hypervolume));
  const target = byId("convergence");
  const plot = plotOf({ width: widthOf(target, 420), height: 240 },
    { title: "Plans evaluated", range: padded(steps.map((step) => step.evaluations)) },
    { title: only ? titled(only.label, only.unit) : "Hypervolume", range: padded(y.filter(Number.isFinite)) });
  const spots = [...steps.keys()].filter((i) => Number.isFinite(y[i])).map((i) => ({
    at: [plot.x(steps[i].evaluations), plot.y(y[i])],
    lines: () => [`Generation ${number(steps[i].generation)}`, number(y[i])],
  }));
  const dots = spots.map(({ at }) => outline("circle", at, 5)).join("");
  show(target, plot, [...plot.parts, path(through(spots.map(({ at }) => at)), "curve"), path(dots, "customer")], spots);
}
