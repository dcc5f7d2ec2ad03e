// The selected plan's figures, costs, utilisation and disruptions.

function changeFromToday(measure, value, today) {
  const change = value - today;
  if (Math.abs(change) <= measure.noise) return element("p", { className: "change" }, "as today");
  const size = `${figure(measure, Math.abs(change))}${measure.unit === "%" ? " points" : ""}`;
  const share = measure.unit !== "%" && today > measure.noise ? ` (${percent(Math.abs(change) / today, 1)})` : "";
  const className = `change ${change * measure.sign < 0 ? "better" : "worse"}`;
  return element("p", { className }, `${size}${share} ${change < 0 ? "less" : "more"} than today`);
}

function drawFigures(plan) {
  const compared = data.today && plan !== data.today;
  byId("plan-title").textContent = plan.number ? `${planName(plan)}${plan === recommended ? ", recommended" : ""}` : "Today's network";
  byId("plan-figures").replaceChildren(...data.measures.map((measure, i) => element("div", { className: "card" },
    element("h3", {}, measure.label),
    element("p", { className: "figure" }, `${figure(measure, plan.values[i])} `, element("span", {}, measure.unit)),
    compared ? changeFromToday(measure, plan.values[i], data.today.values[i]) : "")));
  const label = (site) => titled(data.names[site], plan.notes[site]);
  const say = (lead, sites) => sites.length && `${lead} ${listed(sites.map(label), 40)}.`;
  const onlyIn = (one, other) => one.open.filter((site) => !other.open.includes(site));
  byId("plan-sites").textContent = [
    `${number(plan.open.length)} of ${counted(siteCount, "site")} open.`,
    say(data.existing.length ? "Optional and existing sites:" : "Optional sites:", plan.open.filter((site) => data.optional.includes(site))),
    compared && say("New:", onlyIn(plan, data.today)),
    compared && say("Closed:", onlyIn(data.today, plan)),
    plan.unmet > 0 && !data.measures.some(({ name }) => name === "service") &&
      `It leaves ${percent(plan.unmet, Math.max(1, decimalsFor(100 * plan.unmet) - 1))} of demand unmet.`,
  ].filter(Boolean).join(" ");
}

function drawListings({ listings }) {
  const heading = (columns) => element("tr", {}, ...["", ...columns.slice(1)].map((column) => element("th", {}, column)));
  const row = (columns, cells) => element("tr", {}, ...cells.map((cell, i) => cellOf(i ? columns[i] : "", cell)));
  byId("listings").replaceChildren(...listings.map(({ noun, columns, rows, count }) => element("figure", {},
    element("figcaption", {}, element("h3", {}, columns[0])),
    element("div", { className: "scroll" }, element("table", { className: "stacks" },
      element("thead", {}, heading(columns)),
      element("tbody", {}, ...rows.map((cells) => row(columns, cells))))),
    element("p", { className: "note" }, count > rows.length ? `The first ${rows.length} of ${counted(count, noun)}.` : ""))));
}

/** Bars of { name, value, text, aside, tick }, on a scale that goes at least as far as `reach`. */
function drawBars(id, bars, reach = 0) {
  const [low, high] = extent([0, reach, ...bars.flatMap(({ value, tick }) => [value, tick ?? 0])]);
  const along = (value) => (100 * (value - low)) / (high - low || 1);
  byId(id).replaceChildren(...bars.map(({ name, value, text, aside, tick }) => {
    const [from, to] = extent([along(0), along(value)]);
    const scale = element("span", { className: "scale" }, element("i", { style: `left: ${from}%; width: ${to - from}%` }));
    if (Number.isFinite(tick)) scale.append(element("u", { style: `left: ${along(tick)}%` }));
    return element("div", {}, element("span", {}, name), scale, element("span", {}, text, element("small", {}, aside)));
  }));
}

function drawCosts(plan) {
  const today = plan === data.today ? null : data.today?.costs, money = data.units.money;
  const total = sum(Object.values(plan.costs)), decimals = decimalsFor(total);
  const names = Object.keys(plan.costs).filter((name) => [plan.costs, today].some((costs) => Math.abs(costs?.[name]) > 1e-9 * Math.abs(total)))
    .sort((a, b) => plan.costs[b] - plan.costs[a]);
  drawBars("costs", names.map((name) => ({
    name, value: plan.costs[name], text: number(plan.costs[name], decimals),
    tick: today && (today[name] ?? 0), aside: today ? `today ${number(today[name] ?? 0, decimals)}` : "",
  })));
  byId("costs-note").textContent = !names.length ? "This plan has no costs." :
    `${withUnit(number(total, decimals), money)} over the horizon${data.discounted ? ", as a present value" : ""}` +
    (plan.investment ? `, of which ${number(plan.investment, decimals)} is investment.` : ".") +
    (plan.revenue ? ` Revenue is ${withUnit(number(plan.revenue, decimals), money)}.` : "") + (today ? " A tick marks today." : "");
}

function drawLoads({ loads }) {
  const names = loads.site.map((site) => data.names[site]), peaks = loads.peak.some((peak, i) => peak - loads.mean[i] > 0.005);
  drawBars("loads", names.map((name, i) => ({
    name, value: loads.mean[i], text: percent(loads.mean[i], 1), tick: peaks ? loads.peak[i] : null,
    aside: `of ${withUnit(number(loads.capacity[i]), rateUnit)}${loads.added[i] > 1e-6 ? ` (${number(loads.added[i])} added)` : ""}`,
  })), 1);
  byId("loads-note").textContent = !names.length ? "No open site has a limit on its capacity." :
    (loads.count > names.length ? `The ${names.length / 2} fullest and the ${names.length / 2} emptiest of the ${number(loads.count)} open sites` : "The open sites") +
    ` that have a capacity, and the share of it in use.${peaks ? " A bar is the average, and a tick the peak." : ""}`;
}

function drawDisruptions({ disruptions: { promised, expected, which, delivered, shortfall } }) {
  const box = byId("disruptions"), quantity = (value) => withUnit(number(value), data.units.quantity);
  while (box.children.length < which.length) {
    box.append(element("div", {}, element("h4"), element("p", { className: "note" }), element("div", { className: "chart" })));
  }
  const most = 1.08 * largest([...promised, ...delivered.flat()]) || 1;
  which.forEach((index, i) => {
    const { name, probability } = data.disruptions[index], [title, note, chart] = box.children[i].children;
    title.textContent = name;
    chart.ariaLabel = `Deliveries in ${name}`;
    note.textContent = `${+(100 * probability).toPrecision(3)}% likely · ${shortfall[i] ? quantity(shortfall[i]) : "nothing"} lost`;
    drawDeliveries(chart, promised, delivered[i], most);
  });
  byId("disruptions-note").textContent =
    "The solid line is what is delivered, and the dotted one what was promised. The shaded area between them is lost. " +
    `Weighted by likelihood, the losses sum to the systemic impact: ${quantity(expected)}.` +
    (which.length < data.disruptions.length ? ` The worst ${which.length} of ${number(data.disruptions.length)} disruptions are shown.` : "");
}

/** Each period is as wide as it is long, so that the shaded area is the amount lost. */
function drawDeliveries(target, promised, delivered, most) {
  const edges = data.periods.reduce((so, period) => [...so, so.at(-1) + period.duration], [0]);
  const middle = (t) => (edges[t] + edges[t + 1]) / 2;
  const names = shortNames(data.periods.map(({ name }) => name), 10);
  const ticks = data.periods.map(({ name }, t) => [middle(t), names.get(name)]);
  const plot = plotOf({ width: widthOf(target, 270), height: 180 },
    { title: "Period", range: [0, edges.at(-1)], ticks }, { title: titled("Delivered", rateUnit), range: [0, most] });
  const steps = (values) => values.flatMap((value, t) => [edges[t], edges[t + 1]].map((edge) => [plot.x(edge), plot.y(value)]));
  const spots = data.periods.map(({ name }, t) => ({
    at: [plot.x(middle(t)), plot.y(delivered[t])],
    lines: () => [name, `${number(delivered[t])} of ${withUnit(number(promised[t]), rateUnit)}`],
  }));
  show(target, plot, [
    ...plot.parts,
    path(through([...steps(promised), ...steps(delivered).reverse()]), "lost"),
    path(through(steps(promised)), "promised"),
    path(through(steps(delivered)), "curve"),
  ], spots);
}
