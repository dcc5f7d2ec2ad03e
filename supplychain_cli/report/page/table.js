// The sortable table of plans.

const MOST_ROWS = 1000;

const columns = [
  {
    label: "Plan", key: (plan) => plan.number,
    cell: (plan) => [`${plan.number} `, element("small", {}, plan === recommended ? "recommended" : "")],
  },
  {
    label: "Design", key: (plan) => plan.design,
    cell: (plan) => [glyphOf(groupOf(plan)), `${plan.design}. ${designSites(data.designs[plan.design - 1], 6)}`],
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
    const onclick = () => select(plan), onkeydown = (event) => event.key === "Enter" && onclick();
    const row = element("tr", { tabIndex: 0, onclick, onkeydown }, ...columns.map(({ cell }) => element("td", {}, ...cell(plan))));
    row.dataset.plan = plan.number;
    rows.set(plan, row);
  }
  return rows.get(plan);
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
  table.tBodies[0].replaceChildren(...sorted.filter((plan, i) => i < MOST_ROWS || plan === state.plan).map(rowOf));
  table.querySelectorAll("th").forEach((heading, i) => {
    heading.setAttribute("aria-sort", i !== column ? "none" : way > 0 ? "ascending" : "descending");
  });
  byId("plans-note").textContent = !shown.length ? "No plan lies in all of these ranges."
    : shown.length > MOST_ROWS ? `The first ${number(MOST_ROWS)} in this order. Narrow the ranges to see others.` : "";
}

/** Mark the selected row, and bring it into view without moving the page. */
function markRow() {
  const box = byId("plans").parentElement, row = rows.get(state.plan);
  rows.forEach((each) => each.classList.toggle("selected", each === row));
  if (!row?.isConnected) return;
  const top = row.offsetTop - box.scrollTop;
  if (top < byId("plans").tHead.offsetHeight || top + row.offsetHeight > box.clientHeight) {
    box.scrollTop = row.offsetTop - box.clientHeight / 2;
  }
}
