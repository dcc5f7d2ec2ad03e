// The sortable table of plans.

const MOST_ROWS = 1000;
const MOST_PRINTED_ROWS = 200;

const shortChoices = shortNames(data.designs.flatMap((design) => design.sites), 36);

function designInBrief(design) {
  const texts = [6, 4, 3].map((most) => designSites(design, most, (site) => shortChoices.get(site)));
  return texts.find((text) => text.length <= 48) ?? texts.at(-1);
}

const columns = [
  {
    label: "Plan", key: (plan) => plan.number,
    cell: (plan) => [`${plan.number} `, element("small", {}, plan === recommended ? "recommended" : "")],
  },
  {
    label: "Design", key: (plan) => plan.design,
    cell: (plan) => [
      glyphOf(groupOf(plan).shape, "", `fill: ${groupOf(plan).colour}`),
      `${plan.design}. ${designInBrief(data.designs[plan.design - 1])}`,
    ],
  },
  ...data.measures.map((measure, i) => ({
    label: measure.label, unit: measure.unit, key: (plan) => plan.values[i],
    cell: (plan) => [figure(measure, plan.values[i])],
  })),
];
if (data.plans.some((plan) => plan.gap > 1e-6)) {
  columns.push({
    label: "Gap", unit: "% of range", key: (plan) => plan.gap ?? Number.MAX_VALUE,
    cell: (plan) => [plan.gap === null ? "not proven" : number(100 * plan.gap, 2)],
  });
}

const rows = new Map();
function rowOf(plan) {
  if (!rows.has(plan)) {
    const cells = columns.map(({ label, unit, cell }) => cellOf(titled(label, unit), ...cell(plan)));
    const row = element("tr", { tabIndex: -1, onclick: () => select(plan), onkeydown: pressInRow }, ...cells);
    row.dataset.plan = plan.number;
    rows.set(plan, row);
  }
  return rows.get(plan);
}

/** The rows are one stop for Tab, and the arrows move among them. */
function makeTabStop(row) {
  const last = byId("plans").querySelector("tr[tabindex='0']");
  if (last) last.tabIndex = -1;
  if (row) row.tabIndex = 0;
}

function pressInRow(event) {
  if (isShortcut(event)) return;
  const row = event.currentTarget;
  const all = row.parentElement.rows;
  const next = event.key.match(/Left|Right/) ? null : stepTo(event.key, row.sectionRowIndex, all.length);
  if (next !== null) {
    makeTabStop(all[next]);
    all[next].focus();
  } else if (event.key === "Enter" || event.key === " ") row.click();
  else return;
  event.preventDefault();
}

function setUpTable() {
  byId("plans").tHead.append(element("tr", {}, ...columns.map(({ label, unit }, column) => {
    const onclick = () => {
      state.sort = { column, way: state.sort.column === column ? -state.sort.way : 1 };
      drawTable(shownPlans());
      byId("plans").parentElement.scrollTop = 0;
    };
    return element("th", { scope: "col", onclick }, element("button", { type: "button" }, label), element("small", {}, unit ?? ""));
  })));
}

function drawTable(shown) {
  const { column, way } = state.sort, { key } = columns[column], table = byId("plans");
  const sorted = [...shown].sort((a, b) => way * (key(a) - key(b)));
  const most = state.printing ? MOST_PRINTED_ROWS : MOST_ROWS;
  makeTabStop(null);
  table.tBodies[0].replaceChildren(...sorted.filter((plan, i) => i < most || plan === state.plan).map(rowOf));
  makeTabStop(rows.get(state.plan)?.isConnected ? rows.get(state.plan) : table.tBodies[0].rows[0]);
  table.querySelectorAll("th").forEach((heading, i) => {
    heading.setAttribute("aria-sort", i !== column ? "none" : way > 0 ? "ascending" : "descending");
  });
  byId("plans-note").textContent = !shown.length ? "No plan lies in all of these ranges." : [
    shown.length < data.plans.length && `${number(shown.length)} of ${counted(data.plans.length, "plan")} lie in the chosen ranges and design.`,
    shown.length > most && `The first ${number(most)} of ${number(shown.length)} in this order, and the selected plan. Narrow the ranges to see others.`,
  ].filter(Boolean).join(" ");
}

/** Mark the selected row, and bring it into view without moving the page. */
function markRow() {
  const box = byId("plans").parentElement, row = rows.get(state.plan);
  rows.forEach((each) => each.classList.toggle("selected", each === row));
  if (!row?.isConnected) return;
  makeTabStop(row);
  const top = row.offsetTop - box.scrollTop;
  if (top < byId("plans").tHead.offsetHeight || top + row.offsetHeight > box.clientHeight) {
    box.scrollTop = row.offsetTop - box.clientHeight / 2;
  }
}
