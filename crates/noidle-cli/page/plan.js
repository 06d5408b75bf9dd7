/** The third step: the search, changes by hand, and taking the plan away. */

import { $, download, fill, guarded, make } from "./dom.js";
import { allowMoves } from "./drag.js";
import { figuresOf, tiles } from "./figures.js";
import { ask, askJson, lines } from "./server.js";
import { events, form, reading, save, set, state, value, whenRead } from "./state.js";

const MOST_UNDOS = 100;
const HINT = "Drag an order by its name or bar, or choose it and press Shift with ↑ or ↓.";
/** The plan on the screen, its chart, the search under way, and whether a move is. */
let [shown, report, search, isMoving] = [null, null, null, false];

const remark = (className) => (text) => make("li", { className }, text);

function drawButtons() {
  const hasPlan = shown?.order.length > 0;
  $("#solve").hidden = search !== null;
  $("#stop").hidden = search === null;
  $("#undo").disabled = search !== null || state.plans.length < 2;
  $("#more-pauses").disabled = search !== null || shown === null;
  $("#more-pauses").hidden = value("allow-idle") === "true";
  $("#download").disabled = $("#print").disabled = !hasPlan;
  $("#whole").hidden = !hasPlan || shown.isWhole === true;
  const seconds = search && Math.floor((performance.now() - search.began) / 1000);
  $("#status").textContent = search ? `Searching for ${seconds} s. Stop keeps the best so far.` : "";
}

/** The view stays as it was, and follows the job at `chosen`. */
function show(plan, chosen = null) {
  const [old, hadFocus] = [report, $("#report").contains(document.activeElement)];
  const scrolled = old?.charts[0].frame.scrollTop ?? 0;
  [shown, report] = [plan, null];
  // The server writes this as it writes a saved report, with every name escaped.
  $("#report").innerHTML = plan?.html ?? "";
  $("#report").classList.toggle("whole", plan?.isWhole === true);
  $("#figures").replaceChildren(...(plan ? tiles(plan, state.plans.at(-2)?.figures) : []));
  $("#broken").replaceChildren(...(plan?.summary.violations ?? []).map(({ job, message }) => `Order ${job ?? ""} ${message}.`).map(remark("problem")));
  const doubts = plan ? reading.account.warnings.length : 0;
  if (doubts > 0) $("#broken").append(remark("doubt")("Something in the file is in doubt, and may change this plan. See the first two steps."));
  drawButtons();
  if (!$("#report .live")) return;
  report = new Report($("#report section"));
  report.details.textContent = HINT;
  allowMoves(report, plan.kept, guarded(move));
  const [{ frame }] = report.charts;
  if (old && old.view.to - old.view.from < old.data.span) report.show(old.view.from, Math.min(report.data.span, old.view.to - old.view.from));
  if (scrolled > 0) frame.scrollTop = scrolled;
  if (chosen !== null) report.reveal(chosen);
  if (hadFocus) frame.focus({ preventScroll: true });
  report.redraw();
}

function record(plan, replaces = false) {
  const entry = { number: plan.number, order: plan.order, figures: figuresOf(plan) };
  state.plans = [...state.plans.slice(0, replaces ? -1 : undefined), entry].slice(-MOST_UNDOS);
  save();
}

/** If the server has let the plan go, its order gives it again. */
async function fetchLast() {
  const last = state.plans.at(-1);
  const plan = await askJson(`plans/${last.number}/shown`).catch(() => askJson("evaluate", { ...form(), order: last.order }));
  if (last !== state.plans.at(-1)) return;
  record(plan, true);
  show(plan);
}

async function move(from, to) {
  if (isMoving) return;
  const [order, last] = [shown.order.toSpliced(from, 1).toSpliced(to, 0, shown.order[from]), state.plans.at(-1)];
  search?.cancel.abort();
  isMoving = true;
  const plan = await askJson("evaluate", { ...form(), order }).finally(() => (isMoving = false));
  if (last !== state.plans.at(-1)) return;
  if (plan.order.length === 0) return $("#broken").replaceChildren(remark("problem")(`Not moved. ${plan.sentences.join(" ")}`));
  record(plan);
  show(plan, to);
}

async function run(path, order, onPlan) {
  const own = { cancel: new AbortController(), began: performance.now(), number: null, isStopped: false };
  const clock = setInterval(drawButtons, 250);
  search = own;
  drawButtons();
  try {
    for await (const line of lines(await ask(path, { ...form(), order }, own.cancel.signal))) {
      if (line.error) throw new Error(line.error);
      if (line.done || own.cancel.signal.aborted) return;
      if (line.plan) onPlan(line.plan);
      own.number ??= line.search;
      if (own.isStopped) stop();
    }
    throw new Error("The search ended with no answer.");
  } finally {
    clearInterval(clock);
    if (search === own) search = null;
    drawButtons();
  }
}

async function stop() {
  if (search === null) return;
  search.isStopped = true;
  if (search.number !== null) await ask(`stop/${search.number}`, {});
}

/** It goes on from the order on the screen. Its plans are one step to undo. */
function solve() {
  let hasPlan = false;
  return run("solve", shown?.order.length > 0 ? shown.order : null, (plan) => {
    record(plan, hasPlan);
    hasPlan = true;
    show(plan);
  });
}

/** Shows the last plan, or makes the first. */
export async function enter() {
  await whenRead();
  $("#instance").hidden = reading.instances.length < 2;
  fill($("#instance"), reading.instances.map((label, index) => [String(index), label]), String(state.instance));
  if (search === null && shown === null) await (state.plans.length > 0 ? fetchLast() : solve());
}

function weighPause() {
  const pauses = Number(value("pauses")) + 1;
  return run("pauses", shown.order.length > 0 ? shown.order : null, (plan) => {
    $("#trade-off-report").innerHTML = plan.html;
    $("#allow-pause").textContent = `Allow ${pauses === 1 ? "one pause" : `${pauses} pauses`} and plan`;
    $("#allow-pause").onclick = guarded(async () => {
      $("#trade-off").close();
      await set({ pauses: String(pauses) });
      await enter();
    });
    $("#trade-off").showModal();
  });
}

async function undo() {
  if ($("#undo").disabled || isMoving) return;
  state.plans.pop();
  await fetchLast();
}

function fetchAs(format) {
  const attempt = () => ask(`plans/${shown.number}/${format}`);
  return attempt().catch(() => fetchLast().then(attempt));
}

async function saveWorkbook() {
  download(`${shown.summary.instance}-plan.xlsx`, await (await fetchAs("xlsx")).blob());
}

/** The table and the charts for paper take long to lay out, so they come only when they are wanted. */
async function showWhole() {
  const { order } = shown;
  const html = await (await fetchAs("whole")).text();
  if (String(shown?.order) === String(order)) show({ ...shown, html, isWhole: true });
}

events.addEventListener("change", () => {
  search?.cancel.abort();
  search = null;
  show(null);
});
$("#solve").onclick = guarded(solve);
$("#stop").onclick = guarded(stop);
$("#undo").onclick = guarded(undo);
$("#more-pauses").onclick = guarded(weighPause);
$("#close-trade-off").onclick = () => $("#trade-off").close();
$("#download").onclick = guarded(saveWorkbook);
$("#whole").onclick = guarded(showWhole);
$("#print").onclick = guarded(() => showWhole().then(() => window.print()));
$("#instance").onchange = guarded(({ target }) => {
  state.instance = Number(target.value);
  return set({}).then(enter);
});
document.addEventListener("keydown", (event) => {
  const button = (event.ctrlKey || event.metaKey) && state.step === "plan" && { z: "#undo", p: "#print" }[event.key];
  if (!button || (button === "#undo" && event.target.matches("input"))) return;
  event.preventDefault();
  $(button).click();
});
drawButtons();
