/** The reader's messages advise flags. Here each that is complete becomes a button, and others name their control. */

import { guarded, make } from "./dom.js";
import { set, values } from "./state.js";

export const ROLES = {
  ignore: "not used",
  job: "name",
  release: "ready at",
  duration: "duration",
  delivery: "time to deliver",
  due: "due",
  deadline: "hard deadline",
  after: "comes after",
  family: "family",
  setup: "set-up",
  weight: "weight",
  "at closing": "at closing",
  machine: "machine",
};
const CHOICES = {
  "date-order dmy": "day first",
  "date-order mdy": "month first",
  "decimal-mark point": "decimal points",
  "decimal-mark comma": "decimal commas",
  "bare-date start": "the start of the day",
  "bare-date end": "the end of the day",
  "jobs-in rows": "orders in rows",
  "jobs-in columns": "orders in columns",
  "row ignore=hidden": "without hidden rows",
};
const CONTROLS = {
  column: "the menus over the columns",
  unit: "the unit menus",
  row: "the boxes beside the rows",
  sheet: "“Sheet”",
  start: "“Ready, if not given”",
  "time-zone": "“Time zone”",
  "date-order": "“Dates”",
  now: "“Now”",
  keep: "the last plan",
  shifts: "Shifts",
  closed: "Closed",
  changeovers: "Changeovers",
  "at-closing": "“At closing”",
};
const FLAG = /--([a-z-]+)(?: ((?:"[^"]*"|[\w ]+?)=(?:"[^"]*"|[\w,-]*\w)|"[^"]*"|[\w-]+))?/g;
const LISTS = ["column", "row", "unit"];

/** What a button for this flag and value says, unless the value is only a word of the sentence or a placeholder. */
function labelOf(flag, value) {
  const [name, rest] = value.split(/=(.*)/s);
  if (/HEADING|UNIT|NUMBER|ROLE|…/.test(value)) return null;
  if (flag === "column" && rest && name in ROLES) return `${rest.replaceAll('"', "")}: ${ROLES[name]}`;
  if (flag === "row" && /^\d/.test(rest ?? "")) return `row ${rest}: ${{ job: "an order", ignore: "no order" }[name] ?? name}`;
  if (flag === "unit" && /^(ms|s|min|h|d|wk|date)$/.test(rest ?? name)) return `${rest ? `${name.replaceAll('"', "")} ` : ""}in ${rest ?? name}`;
  if ((flag === "encoding" && /\d/.test(value)) || (flag === "sheet" && value.startsWith('"'))) return value.replaceAll('"', "");
  return CHOICES[`${flag} ${value}`];
}

function apply(flag, value) {
  const plain = value.replace(/(^|=)"|"($|=)/g, "$1$2");
  const isRival = (other) => flag === "column" && (other.split("=")[1] === plain.split("=")[1] || (other.split("=")[0] === plain.split("=")[0] && !plain.startsWith("ignore=")));
  return set({ [flag]: LISTS.includes(flag) ? [...values(flag).filter((other) => !isRival(other)), plain] : plain });
}

export const advised = (className) => (message) => {
  const text = message.replace(/(--[a-z-]+) (dmy|point) or (mdy|comma)\b/, "$1 $2 or $1 $3");
  const parts = [];
  let end = 0;
  for (const { 0: whole, 1: flag, 2: value = "", index } of text.matchAll(FLAG)) {
    const label = labelOf(flag, value);
    const isPlaceholder = /HEADING|UNIT|NUMBER/.test(value);
    if (!label && !(flag in CONTROLS)) continue;
    parts.push(text.slice(end, index), label ? make("button", { onclick: guarded(() => apply(flag, value)) }, label) : CONTROLS[flag]);
    end = index + (label || isPlaceholder ? whole.length : flag.length + 2);
  }
  return make("li", { className }, ...parts, text.slice(end));
};
