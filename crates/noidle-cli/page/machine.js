/** The second step: goals, pauses, closed times and replanning. Shifts and changeovers have files of their own. */

import "./changeovers.js";
import "./shifts.js";
import { advised } from "./advice.js";
import { $, chip, fill, guarded, make, onFile, put, redraw } from "./dom.js";
import { events, reading, set, upload, value, values } from "./state.js";

const GOALS = Object.entries({
  lateness: "keep the worst delay small",
  "late-jobs": "have few late orders",
  tardiness: "have little delay in all",
  changeovers: "spend little on changeovers",
});

function goalMenus() {
  const given = values("minimise").flatMap((list) => list.replaceAll("_", "-").split(","));
  const goals = given.length > 0 ? given : ["lateness"];
  return GOALS.map((_, rank) => {
    const choose = ({ target }) => {
      const all = [...new Set(Object.assign([...goals], { [rank]: target.value }))].filter(Boolean);
      return set({ minimise: String(all) === "lateness" ? [] : all });
    };
    const free = GOALS.filter(([goal]) => !goals.slice(0, rank).includes(goal));
    const menu = make("select", { ariaLabel: `Goal ${rank + 1}`, disabled: rank > goals.length, onchange: guarded(choose) });
    return make("label", {}, rank === 0 ? "First" : "then", fill(menu, rank === 0 ? free : [["", "–"], ...free], goals[rank] ?? ""));
  });
}

function draw() {
  const problems = (reading?.formError ?? reading?.machineError)?.split("\n").filter((line) => !line.startsWith("warning: ")) ?? [];
  $("#machine-remarks").replaceChildren(...problems.map(advised("problem")), ...(reading?.machineWarnings ?? []).map(advised("doubt")));
  redraw($("#goals"), ...goalMenus());
  $("#pause-rule").value = value("allow-idle") === "true" ? "any" : value("pauses") ? "some" : "";
  $("#pauses").hidden = !value("pauses");
  put($("#pauses"), value("pauses"));
  const without = (closed) => guarded(() => set({ closed: values("closed").filter((other) => other !== closed) }));
  $("#closed").replaceChildren(...values("closed").map((closed) => chip(closed, without(closed))));
  const hasDates = reading?.hasDates ?? true;
  $("#closed-day").hidden = !hasDates;
  $("#closed-span").placeholder = hasDates ? "or 2027-03-17 12:00..2027-03-17 15:00" : "from..to, such as 480..540";
  const isPickable = hasDates && /^$|^\d{4}-\d\d-\d\d[T ]\d\d:\d\d$/.test(value("now"));
  if ($("#now") !== document.activeElement) $("#now").type = isPickable ? "datetime-local" : "text";
  put($("#now"), value("now"));
  $("#keep").replaceChildren(...values("keep").map((name) => chip(name, guarded(() => set({ keep: "" })))));
}

function addClosed(...texts) {
  $("#closed-day").value = $("#closed-span").value = "";
  return set({ closed: [...new Set([...values("closed"), ...texts])] });
}

$("#pause-rule").onchange = guarded(({ target }) => set({ "allow-idle": target.value === "any" ? "true" : "", pauses: target.value === "some" ? "1" : "" }));
$("#pauses").onchange = guarded(({ target }) => set({ pauses: target.value }));
$("#add-closed").onclick = guarded(() => addClosed($("#closed-day").value, $("#closed-span").value.trim()));
// What is typed and not added would otherwise be passed over in silence.
$("#closed-span").onchange = $("#closed-day").onblur = ({ target }) => target.value && $("#add-closed").click();
$("#now").onchange = guarded(({ target }) => set({ now: target.value.trim() }));
onFile($("#closed-file"), async (file) => addClosed(await upload(file)));
onFile($("#keep-file"), async (file) => set({ keep: await upload(file) }));
events.addEventListener("reading", draw);
