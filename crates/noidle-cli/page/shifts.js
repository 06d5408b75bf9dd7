/** The weekly grid. It shows the shifts as the server read them, and writes what is painted as text. */

import { $, guarded, make, put } from "./dom.js";
import { events, reading, set, values } from "./state.js";

const DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const DAY = 24 * 60;
const CELL = 30;
const grid = $("#week");
const cells = [];
/** For each minute of the week, whether a shift covers it. */
let open = new Uint8Array(7 * DAY);

const clock = (minute) => [Math.floor(minute / 60), minute % 60].map((part) => String(part).padStart(2, "0")).join(":");

function shiftsOf(minutes) {
  const hours = DAYS.map((_, day) => {
    const spans = minutes.slice(day * DAY, (day + 1) * DAY).join("").matchAll(/1+/g);
    return [...spans].map((span) => `${clock(span.index)}-${clock(span.index + span[0].length)}`);
  });
  const shifts = [];
  for (let first = 0, last = 0; first < 7; first = ++last) {
    while (String(hours[last + 1]) === String(hours[first])) last++;
    shifts.push(...hours[first].map((span) => `${DAYS[first]}${last > first ? `-${DAYS[last]}` : ""} ${span}`));
  }
  return shifts;
}

function paint(minutes) {
  cells.forEach((cell, index) => cell.classList.toggle("open", minutes[index * CELL + CELL / 2] === 1));
  grid.classList.toggle("always", !minutes.includes(1));
}

function draw() {
  open = new Uint8Array(7 * DAY);
  const isAlways = reading?.week?.length === 0 && values("shifts").length > 0;
  for (const [from, to] of isAlways ? [[0, 60 * open.length]] : (reading?.week ?? [])) {
    for (let minute = Math.ceil(from / 60); minute < to / 60; minute++) open[minute % open.length] = 1;
  }
  paint(open);
  put($("#shifts"), values("shifts").join("; "));
}

grid.append(make("span"), ...Array.from({ length: 12 }, (_, index) => make("span", { className: "hour" }, String(2 * index))));
for (const day of DAYS) {
  const row = Array.from({ length: DAY / CELL }, (_, index) => make("i", { className: index % 2 ? "" : "whole", title: `${day} ${clock(index * CELL)}` }));
  cells.push(...row);
  grid.append(make("span", {}, day), ...row);
}

// A drag opens the block of days and hours that it spans, or closes it if it began in a shift.
grid.onpointerdown = (event) => {
  const placeOf = ({ clientX, clientY }) => cells.indexOf(document.elementFromPoint(clientX, clientY));
  const anchor = placeOf(event);
  if (anchor < 0) return;
  const [before, perDay] = [open, DAY / CELL];
  const stretch = (place) => {
    const [days, slots] = [(index) => Math.floor(index / perDay), (index) => index % perDay].map((part) => [anchor, place].map(part).sort((one, other) => one - other));
    open = before.slice();
    for (let day = days[0]; day <= days[1]; day++) open.fill(1 - before[anchor * CELL + CELL / 2], day * DAY + slots[0] * CELL, day * DAY + (slots[1] + 1) * CELL);
    paint(open);
  };
  stretch(anchor);
  grid.setPointerCapture(event.pointerId);
  grid.onpointermove = (moved) => void (placeOf(moved) >= 0 && stretch(placeOf(moved)));
  grid.onlostpointercapture = guarded(() => {
    grid.onpointermove = null;
    $("#shifts").value = shiftsOf(open).join("; ");
    return set({ shifts: shiftsOf(open) });
  });
};
$("#shifts").onchange = guarded(({ target }) => set({ shifts: target.value.split(";").map((shift) => shift.trim()) }));
events.addEventListener("reading", draw);
