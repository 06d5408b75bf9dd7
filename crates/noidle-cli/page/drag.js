/** Moves a job of the report's chart to another place, by pointer or by keyboard. */

import { make } from "./dom.js";

const EDGE = 24;

/** The first `kept` rows stay where they are. `move` gets the job's row and the one that it is to have. */
export function allowMoves(report, kept, move) {
  const [chart] = report.charts;
  const { frame } = chart;
  const clamp = (row) => Math.max(kept, Math.min(chart.rowCount - 1, row));

  /** A job is taken by its name or its bar. Anywhere else, a drag pans the chart. */
  const rowToTake = (event) => {
    const [row, box] = [chart.rowAt(event), frame.getBoundingClientRect()];
    if (row === null || row < kept || event.clientY - box.top < chart.head) return null;
    const [earliest, latest] = [-8, 8].map((offset) => chart.timeAt(event.clientX + offset));
    return event.clientX - box.left < chart.left || (latest >= chart.bars[row][BEGIN] && earliest <= chart.bars[row][END]) ? row : null;
  };

  const take = (event) => {
    const row = event.button === 0 ? rowToTake(event) : null;
    if (row === null) return;
    event.stopImmediatePropagation();
    report.choose(row);
    const marker = document.body.appendChild(make("div", { className: "marker", hidden: true }, make("span", {}, report.names[row])));
    const drag = new AbortController();
    const on = (type, listener) => window.addEventListener(type, listener, { capture: true, signal: drag.signal });
    let [y, place] = [event.clientY, row];
    const follow = () => {
      const box = frame.getBoundingClientRect();
      const top = box.top + chart.head - frame.scrollTop;
      place = clamp(Math.floor((Math.max(box.top + chart.head, Math.min(box.bottom - 4, y)) - top) / chart.rowHeight));
      marker.hidden = place === row;
      Object.assign(marker.style, { left: `${box.left}px`, width: `${box.width}px`, top: `${top + (place + (place > row)) * chart.rowHeight}px` });
    };
    const scrolling = setInterval(() => {
      const box = frame.getBoundingClientRect();
      if (Math.abs(y - event.clientY) < 4) return;
      frame.scrollTop += (Math.max(0, y - box.bottom + EDGE) - Math.max(0, box.top + chart.head - y)) / 2;
      follow();
    }, 30);
    const end = (isDropped) => {
      drag.abort();
      clearInterval(scrolling);
      marker.remove();
      if (isDropped && place !== row) move(row, place);
    };
    on("pointermove", (moved) => {
      moved.stopPropagation();
      y = moved.clientY;
      follow();
    });
    on("pointerup", () => end(true));
    on("pointercancel", () => end(false));
    on("keydown", ({ key }) => key === "Escape" && end(false));
  };

  const step = (event) => {
    const rows = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[event.key];
    if (!rows || !(event.shiftKey || event.altKey) || report.chosen === null) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (report.chosen >= kept && clamp(report.chosen + rows) !== report.chosen) move(report.chosen, clamp(report.chosen + rows));
  };

  frame.addEventListener("pointerdown", take, { capture: true });
  frame.addEventListener("keydown", step, { capture: true });
  frame.addEventListener("pointermove", (event) => frame.classList.toggle("movable", rowToTake(event) !== null));
}
