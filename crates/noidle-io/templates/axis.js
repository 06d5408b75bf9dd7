"use strict";

const DAY = 86400;
const CLOCK_STEPS = [1, 2, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY];
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

function tickLabel(kind, reading, step) {
  if (kind === "plain") return String(Number(reading.toPrecision(15)));
  const date = new Date(reading * 1000);
  const clock = date.toISOString().slice(11, step >= 60 ? 16 : step >= 1 ? 19 : 23);
  if (kind === "hours") return Math.floor(reading / 3600) + clock.slice(2);
  const day = `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
  if (step >= 20 * DAY) return `${day} ${date.getUTCFullYear()}`;
  return step >= DAY || reading % DAY === 0 ? `${WEEKDAYS[date.getUTCDay()]} ${day}` : clock;
}

/** Round times in the view, as [time, label], for an axis of this many pixels. */
function ticks(data, view, pixels) {
  const digits = data.kind === "plain" ? String(Math.round(data.shifts[0][1] + view.to)).length : 7;
  const least = Math.max(data.finest, ((view.to - view.from) * (7 * digits + 30)) / pixels);
  const step =
    data.kind === "plain" || least < 1
      ? roundStep(least)
      : (CLOCK_STEPS.find((seconds) => seconds >= least) ?? DAY * roundStep(least / DAY));
  const found = [];
  data.shifts.forEach(([since, shift], index) => {
    const until = Math.min(view.to, data.shifts[index + 1]?.[0] ?? Infinity);
    const first = Math.ceil((Math.max(since, view.from) + shift) / step);
    for (let count = 0; count < 100 && (first + count) * step - shift <= until; count++) {
      const reading = (first + count) * step;
      found.push([reading - shift, tickLabel(data.kind, reading, step)]);
    }
  });
  return found.filter(([time], index) => index === 0 || time - found[index - 1][0] > step / 2);
}
