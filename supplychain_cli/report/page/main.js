// Links the parts: a choice in any of them is drawn in all.

const several = data.plans.length > 1;

function drawChoices() {
  const shown = shownPlans();
  drawScatter(shown);
  drawParallel(shown);
  drawTable(shown);
  markRow();
  groups.forEach((group) => group.button.setAttribute("aria-pressed", group === state.group));
  byId("reset").disabled = !state.group && !state.brushes.size;
}

function select(plan) {
  state.plan = plan;
  if (several) {
    const shown = shownPlans();
    drawScatter(shown);
    drawParallel(shown);
    if (!rows.get(plan)?.isConnected) drawTable(shown);
    markRow();
    byId("plan-number").value = plan.number || "";
  }
  drawFigures(plan);
  drawNetwork(plan);
  drawListings(plan);
  drawCosts(plan);
  drawLoads(plan);
  if (plan.disruptions) drawDisruptions(plan);
}

function drawAll() {
  drawGlance();
  if (several) drawTable(shownPlans());
  select(state.plan);
  if (data.convergence.length) drawConvergence();
}

/** Paper has its own width, and leads with the plan that the reader chose. */
function setPrinting(printing) {
  const leads = printing && state.plan !== recommended;
  state.printing = printing;
  if (leads) byId("finding").before(byId("plan"));
  else if (byId("plan").nextElementSibling === byId("finding")) byId("proof").before(byId("plan"));
  byId("printed-plan").hidden = byId("back-to-recommended").hidden = !leads;
  byId("printed-plan").textContent = `Selected: ${planName(state.plan).toLowerCase()} · `;
  drawAll();
}

if (several) {
  setUpScatter();
  setUpDesigns();
  setUpParallel();
  setUpTable();
  byId("reset").disabled = true;
  byId("reset").onclick = () => { state.brushes.clear(); state.group = null; drawChoices(); };
  byId("plan-number").oninput = ({ target }) => data.plans[target.value - 1] && select(data.plans[target.value - 1]);
  byId("plan-number").onchange = ({ target }) => { target.value = state.plan.number || ""; };
}
byId("to-recommended")?.addEventListener("click", () => select(recommended));
byId("to-today")?.addEventListener("click", () => select(data.today));
byId("view")?.addEventListener("change", () => networkZoom.set(null));
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
drawAll();

// A phone's height changes with every scroll, as its address bar comes and goes.
let drawnWidth = innerWidth;
let resizing;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(() => {
    if (innerWidth === drawnWidth) return drawGlance();
    drawnWidth = innerWidth;
    drawAll();
  }, 150);
});
