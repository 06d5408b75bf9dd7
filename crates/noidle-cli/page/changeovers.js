/** Changeovers from a file or a sheet, or typed into a grid of the families. */

import { $, chip, fill, guarded, make, onFile } from "./dom.js";
import { UNITS } from "./orders.js";
import { events, reading, set, upload, value, values } from "./state.js";

const MOST_FAMILIES = 50;
const UNIT = "changeovers=";
let drawn = null;

const keyOf = (from, to) => JSON.stringify([from, to].map((name) => name.trim().toLowerCase()));
const quoted = (text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const cellsOf = (line) => [...`${line},`.matchAll(/\s*(?:"((?:[^"]|"")*)"|([^,]*)),/gy)].map((cell) => cell[1]?.replaceAll('""', '"') ?? cell[2].trim());
const entries = () => new Map(values("changeover").map(cellsOf).map((cells) => [keyOf(cells[0], cells[1]), cells]));
const unit = () => values("unit").find((choice) => choice.startsWith(UNIT))?.slice(UNIT.length) ?? "";
const withUnit = (name) => [...values("unit").filter((choice) => !choice.startsWith(UNIT)), name && UNIT + name];

/** Pairs that are left empty take no time, unless the settings say otherwise. */
function enter(from, to, time) {
  const [all, anyPair] = [entries(), keyOf("*", "*")];
  const isFirst = all.size === 0;
  if (time === "") all.delete(keyOf(from, to));
  else all.set(keyOf(from, to), [from, to, time]);
  if (!all.has(anyPair)) all.set(anyPair, ["*", "*", "0"]);
  if (all.size === 1 && all.get(anyPair)[2] === "0") return set({ changeover: [], unit: withUnit("") });
  const changeover = [...all.values()].map((cells) => cells.map(quoted).join(","));
  return set({ changeover, unit: withUnit(unit() || (isFirst && reading.account?.unit ? "min" : "")) });
}

function grid(families) {
  const all = entries();
  const time = (from, to) => all.get(keyOf(from, to))?.[2];
  const field = (from, to) => {
    const otherwise = from === to ? "0" : (time(from, "*") ?? (from === "start" ? "0" : (time("*", to) ?? time("*", "*") ?? "0")));
    const onchange = guarded(({ target }) => enter(from, to, target.value.trim()));
    return make("td", {}, make("input", { value: time(from, to) ?? "", placeholder: otherwise, ariaLabel: `${from} to ${to}`, onchange }));
  };
  const row = (from) => make("tr", {}, make("th", { scope: "row", title: from }, from), ...families.map((to) => field(from, to)));
  const head = make("tr", {}, make("th", { className: "quiet" }, "from ↓ to →"), ...families.map((to) => make("th", { scope: "col", title: to }, to)));
  return make("table", {}, make("thead", {}, head), make("tbody", {}, ...["start", ...families].map(row)));
}

function content(families) {
  const note = (...parts) => make("p", { className: "quiet" }, ...parts);
  if (value("changeovers")) return [note("They are read from ", chip(value("changeovers"), guarded(() => set({ changeovers: "", unit: withUnit("") }))))];
  const listed = values("changeover").length > 0 ? chip(`${values("changeover").length} typed changeovers`, guarded(() => set({ changeover: [], unit: withUnit("") }))) : null;
  if (families.length === 0) return [note("To type them here, mark a column of the orders as the family. ", listed)];
  if (families.length > MOST_FAMILIES) return [note(`With more than ${MOST_FAMILIES} families, they come from a file. `, listed)];
  return [grid(families), note("Type never where one family may not follow another.")];
}

function draw() {
  const families = reading?.families ?? [];
  const layout = JSON.stringify([families, value("changeovers")]);
  // A grid that is being typed into is left alone.
  if (layout !== drawn || !document.activeElement.matches("#changeovers input")) $("#changeovers").replaceChildren(...content(families));
  drawn = layout;
  const sheets = reading?.account?.sheets.filter((sheet) => sheet.reason !== null).map(({ name }) => [name, name]) ?? [];
  fill($("#changeovers-sheet"), [["", "From a sheet"], ...sheets], "").hidden = sheets.length === 0;
  fill($("#changeovers-unit"), [["", value("changeovers") || values("changeover").length > 0 || !reading?.account?.unit ? "the file's unit" : "minutes"], ...UNITS], unit());
}

const takeFrom = (name) => set({ changeovers: name, changeover: [], unit: withUnit("") });
onFile($("#changeovers-file"), async (file) => takeFrom(await upload(file)));
$("#changeovers-sheet").onchange = guarded(({ target }) => takeFrom(target.value));
$("#changeovers-unit").onchange = guarded(({ target }) => set({ unit: withUnit(target.value) }));
events.addEventListener("reading", draw);
