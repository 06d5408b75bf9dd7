/** The first step: the file as it was understood, with a menu over each column. */

import { advised, ROLES } from "./advice.js";
import { $, fill, guarded, make, redraw } from "./dom.js";
import { events, reading, set, state, value, values } from "./state.js";

const TIMES = ["release", "duration", "delivery", "due", "deadline", "setup"];
const MOMENTS = ["release", "due", "deadline"];
export const UNITS = Object.entries({ s: "seconds", min: "minutes", h: "hours", d: "days", wk: "weeks" });

const split = (choice, at) => [choice.slice(0, at), choice.slice(at + 1)];
const same = (one, other) => one.trim().toLowerCase() === other.trim().toLowerCase();

/** A heading still names its column in next week's file, where a number may not. */
function nameOf(column, columns) {
  const isPlain = /\p{L}/u.test(column.heading) && !/^(column|row|line) \d+$|^changeovers$/.test(column.heading);
  return isPlain && columns.filter((other) => same(other.heading, column.heading)).length === 1 ? column.heading : String(column.number);
}

function menus(column, columns) {
  const name = nameOf(column, columns);
  const means = (text) => same(text, name) || text.trim() === String(column.number);
  const chosen = values("column").map((choice) => split(choice, choice.indexOf("=")));
  const role = (column.role ?? chosen.find(([, named]) => means(named))?.[0] ?? "ignore").replace(/[-_]/, " ");
  const setRole = ({ target }) => {
    const others = chosen.filter(([other, named]) => !means(named) && (other === "ignore" || other !== target.value));
    return set({ column: [...others, [target.value, name]].map((pair) => pair.join("=")), unit: TIMES.includes(target.value) ? values("unit") : otherUnits });
  };
  const isOwn = (choice) => choice.includes("=") && means(split(choice, choice.lastIndexOf("="))[0]);
  const otherUnits = values("unit").filter((choice) => !isOwn(choice));
  const setUnit = ({ target }) => set({ unit: [...otherUnits, target.value && `${name}=${target.value}`] });
  const found = { ...Object.fromEntries(UNITS), date: "dates" }[column.unit] ?? column.unit ?? "no unit";
  const given = values("unit").find(isOwn)?.split("=").pop() ?? "";
  const units = [["", given ? "as found" : found], ...UNITS, ...(MOMENTS.includes(role) ? [["date", "dates"]] : [])];
  return make(
    "th",
    { className: role === "ignore" ? "" : "used", title: column.reason ?? "" },
    fill(make("select", { ariaLabel: `Role of ${name}`, onchange: guarded(setRole) }), Object.entries(ROLES), role),
    TIMES.includes(role) ? fill(make("select", { ariaLabel: `Unit of ${name}`, onchange: guarded(setUnit) }), units, given) : null,
  );
}

function setRow(number, isJob) {
  const others = values("row").filter((choice) => !choice.endsWith(`=${number}`));
  return set({ row: others.length < values("row").length ? others : [...others, `${isJob ? "job" : "ignore"}=${number}`] });
}

/** Each job's cells by their column, whichever way the file lies. */
function rowsOf(isTurned) {
  const rows = new Map();
  for (const [line, cells] of reading.rows) {
    for (const [place, text] of cells) {
      const [row, column] = isTurned ? [place, line] : [line, place];
      if (!rows.has(row)) rows.set(row, new Map());
      rows.get(row).set(column, text);
    }
  }
  return [...rows].sort(([one], [other]) => one - other);
}

function table(account) {
  const isTurned = account.jobs_in === "columns";
  const rows = rowsOf(isTurned);
  const known = new Map(account.column_roles.map((column) => [column.number, column]));
  const numbers = [...new Set(rows.flatMap(([, cells]) => [...cells.keys()]))].sort((one, other) => one - other).slice(0, 200);
  const columns = numbers.map((number) => known.get(number) ?? { number, heading: "", role: null });
  const asides = new Map(account.rows_set_aside.map((row) => [row.number, row.reason]));
  const marks = new Map();
  for (const [className, remarks] of [["doubt", account.warnings], ["problem", account.errors]]) {
    for (const { row, column, text } of remarks) {
      const [across, down] = isTurned ? [column, row] : [row, column];
      marks.set(`${across ?? account.header.at(-1) ?? rows[0]?.[0]} ${down ?? numbers[0]}`, across === null && down === null ? undefined : { className, title: text });
    }
  }
  const line = ([number, cells]) => {
    const isHeader = account.header.includes(number);
    const box = make("input", { type: "checkbox", checked: !asides.has(number), ariaLabel: `Row ${number} is an order` });
    box.onchange = guarded(() => setRow(number, box.checked));
    const cell = (column) => make("td", marks.get(`${number} ${column.number}`) ?? { className: column.role || isHeader ? "" : "ignored" }, cells.get(column.number));
    const className = isHeader ? "heading" : asides.has(number) ? "aside" : "";
    const why = make("td", { className: "why" }, asides.has(number) ? `set aside: ${asides.get(number)}` : "");
    return make("tr", { className }, make("th", { scope: "row" }, isHeader ? null : box, String(number)), ...columns.map(cell), why);
  };
  const head = make("tr", {}, make("th"), ...columns.map((column) => menus(column, columns)), make("th"));
  return make("table", {}, make("thead", {}, head), make("tbody", {}, ...rows.map(line)));
}

function draw() {
  $("#welcome").hidden = state.jobs !== null;
  $("#understood").hidden = state.jobs === null;
  if (reading === null) return;
  const account = reading.account ?? { column_roles: [], rows_set_aside: [], header: [], warnings: [], errors: [], sheets: [] };
  const doubts = account.warnings.map((warning) => warning.text);
  const problems = (reading.formError ?? reading.jobsError)?.split("\n").filter((line) => !line.startsWith("warning: ")) ?? [];
  const count = `${reading.jobs} ${reading.jobs === 1 ? "order" : "orders"}`;
  $("#verdict").textContent =
    problems.length > 0 ? "The orders cannot be read yet." : `Read ${count}. ${doubts.length > 0 ? "Please check what is marked." : "Check the menus over the columns."}`;
  const cut = reading.isCut ? ["Only the first 2,000 rows are shown, but all are read."] : [];
  $("#remarks").replaceChildren(...problems.map(advised("problem")), ...doubts.map(advised("doubt")), ...cut.map(advised("quiet")));
  $("#sheet-label").hidden = account.sheets.length < 2 && !value("sheet");
  const sheets = account.sheets.map(({ name }) => [name, name]);
  fill($("#sheet"), [["", value("sheet") ? "as found" : (account.sheet ?? "")], ...sheets], value("sheet"));
  redraw($("#cells"), ...(reading.rows.length > 0 ? [table(account)] : []));
}

$("#sheet").onchange = guarded(({ target }) => set({ sheet: target.value, row: [] }));
$("#zones").append(...Intl.supportedValuesOf("timeZone").map((value) => make("option", { value })));
events.addEventListener("reading", draw);
