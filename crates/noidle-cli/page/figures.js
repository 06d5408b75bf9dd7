/** A plan's main figures, and how each differs from the plan before. */

import { make } from "./dom.js";

function length(size, unit) {
  if (unit !== "s" || (size < 60 && size > 0)) return `${Number(size.toPrecision(12))} ${unit ?? ""}`.trim();
  const minutes = Math.round(size / 60);
  const parts = [[Math.floor(minutes / 60), "h"], [minutes % 60, "min"]].filter(([count]) => count > 0);
  return parts.map((part) => part.join(" ")).join(" ") || "0 min";
}

export const figuresOf = (plan) => plan.summary.measures && { ...plan.summary.measures, late: plan.late };

function sureness({ status, algorithm, goals }) {
  if (status === "infeasible") return "breaks a rule";
  if (status !== "optimal") return algorithm === null ? "your own order" : "best found";
  return goals.every((goal) => goal.value === goal.lower_bound) ? "proved best" : "first goal proved";
}

export function tiles(plan, before) {
  const figures = figuresOf(plan);
  if (!figures) return [];
  const time = (amount) => length(amount, plan.summary.unit);
  const hasDueDates = "due" in plan.summary.columns;
  const all = [
    hasDueDates && ["late", "Late orders", String],
    ["lateness", hasDueDates ? "Worst delay" : "Last delivery", (amount) => (amount < 0 ? `${time(-amount)} early` : time(amount))],
    hasDueDates && ["tardiness", "Delay in all", time],
    ["changeovers", "Changeovers", time],
    ["pauses", "Pauses", String],
  ];
  const tile = (title, ...content) => make("div", {}, make("dt", {}, title), make("dd", {}, ...content));
  const figure = ([name, title, text]) => {
    const change = before ? figures[name] - before[name] : 0;
    const mark = change ? make("small", { className: change > 0 ? "worse" : "better" }, (change > 0 ? "+" : "−") + text(Math.abs(change))) : null;
    return tile(title, text(figures[name] ?? 0), mark);
  };
  return [...all.filter(Boolean).map(figure), tile("How sure", sureness(plan.summary))];
}
