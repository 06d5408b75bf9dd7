/** A section's charts, which share one view, and its search box and table. */
class Report {
  constructor(section) {
    const find = (selector) => section.querySelector(selector);
    this.data = JSON.parse(find("script").textContent);
    this.body = find(".table tbody");
    this.rows = [...this.body.rows];
    this.headings = [...section.querySelectorAll(".table th")].map((cell) => cell.textContent);
    this.names = this.rows.map((_, row) => this.cell(row, "job"));
    Object.assign(this, { details: find(".details"), found: find(".found"), chosen: null, matches: [], matched: new Set() });
    this.view = { from: 0, to: this.data.span };
    find(".live").hidden = false;
    find(".live").classList.toggle("dated", this.data.bars.some((bar) => bar[DUE] !== null));
    this.charts = this.data.charts.map((chart) => new Chart(this, chart, find(".charts")));
    this.charts.forEach((chart) => this.listen(chart));
    this.addLegend(find(".charts"));
    for (const button of section.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => this.zoom(Number(button.dataset.zoom)));
    }
    find("input").addEventListener("input", (event) => this.search(event.target.value));
    find("input").addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || this.matches.length === 0) return;
      this.reveal(this.matches[(this.matches.indexOf(this.chosen) + 1) % this.matches.length]);
    });
    new ResizeObserver(() => this.charts.some((chart) => chart.isResized()) && this.redraw()).observe(find(".charts"));
  }

  cell(row, heading) {
    return this.rows[row].cells[this.headings.indexOf(heading)].textContent.trimEnd();
  }

  addLegend(parent) {
    const { bars, closed, criticalName, hasJobRows, now, pauseName } = this.data;
    const legend = Object.assign(parent.appendChild(document.createElement("div")), { className: "legend" });
    const box = (name, height) => (svg, from, to, y) => MARKS.box(svg, name, from, to, y, height);
    const has = (look) => bars.some((bar) => LOOKS[bar[LOOK]] === look);
    const late = (svg, from, to, y) => [MARKS.late(svg, 0, from + 4, y), MARKS.box(svg, "late", from + 10, to, y, 10)];
    const entries = [
      [bars.some((bar) => bar[LATE]), "late", late],
      [has("critical"), criticalName, box("critical", 10)],
      [has("running"), "running", box("running", 10)],
      [has("kept"), "kept", box("kept", 6)],
      [bars.some((bar) => bar[BEGIN] < bar[START]), "changeover", MARKS.changeover],
      [bars.some((bar) => bar[AFTER_PAUSE]), pauseName, box("idle", 8)],
      [closed.length > 0, "closed", box("closed", 14)],
      [now !== null, "now", MARKS.now],
      [hasJobRows, "released, waiting", MARKS.waiting],
      [hasJobRows, "delivery", MARKS.delivery],
      [hasJobRows && bars.some((bar) => bar[DUE] !== null), "due", MARKS.due],
      [hasJobRows && bars.some((bar) => bar[DEADLINE] !== null), "deadline", MARKS.deadline],
    ];
    for (const [, name, mark] of entries.filter(([isShown]) => isShown)) {
      const entry = legend.appendChild(document.createElement("span"));
      mark(shape(entry, "svg", "", { width: 26, height: 14 }), 1, 20, 7);
      entry.append(name);
    }
  }

  listen(chart) {
    const on = (type, listener) => chart.frame.addEventListener(type, listener, { passive: false });
    let grabbed = null;
    on("pointerdown", (event) => {
      grabbed = chart.timeAt(event.clientX);
      this.choose(chart.rowAt(event));
    });
    on("pointermove", (event) => {
      if (event.buttons === 0) grabbed = null;
      if (grabbed === null) this.choose(chart.rowAt(event));
      else this.pan(grabbed - chart.timeAt(event.clientX));
    });
    on("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(2 ** Math.max(-0.5, Math.min(0.5, event.deltaY / 100)), chart.timeAt(event.clientX));
    });
    const isInside = () => this.chosen !== null && this.chosen >= chart.first && this.chosen < chart.end;
    const step = (rows) => this.reveal(isInside() ? Math.max(chart.first, Math.min(chart.end - 1, this.chosen + rows)) : chart.first);
    on("focus", () => chart.frame.matches(":focus-visible") && step(0));
    on("keydown", (event) => {
      const tenth = (this.view.to - this.view.from) / 10;
      const action = {
        ArrowDown: () => step(1),
        ArrowUp: () => step(-1),
        ArrowLeft: () => this.pan(-tenth),
        ArrowRight: () => this.pan(tenth),
        "+": () => this.zoom(0.5),
        "-": () => this.zoom(2),
      }[event.key];
      if (!action || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      action();
    });
  }

  isMarked(row) {
    return row === this.chosen || this.matched.has(row);
  }

  show(from, length) {
    const first = Math.max(0, Math.min(this.data.span - length, from));
    this.view = { from: first, to: first + length };
    this.redraw();
  }

  pan(time) {
    this.show(this.view.from + time, this.view.to - this.view.from);
  }

  /** Without a pointer, the chosen job stays where it is, or else the middle of the view does. */
  zoom(factor, centre) {
    const { from, to } = this.view;
    const start = this.data.bars[this.chosen]?.[START];
    const fixed = centre ?? (start >= from && start <= to ? start : (from + to) / 2);
    const length = Math.min(this.data.span, Math.max(4 * this.data.finest, this.data.span / 1e9, (to - from) * factor));
    this.show(fixed - ((fixed - from) / (to - from)) * length, length);
    if (!this.data.hasJobRows || fixed === start || factor > 1) return;
    for (const chart of this.charts) chart.scrollTo(Math.min(chart.end - 1, chart.firstEndingFrom(chart.lanes[0], fixed)));
  }

  choose(row) {
    if (row === null || row === this.chosen) return;
    this.chosen = row;
    const cells = [...this.rows[row].cells].map((cell, column) => [this.headings[column], cell.textContent.trim()]);
    const shown = cells.filter(([heading, text]) => heading === "job" || (text !== "" && text !== "-"));
    this.details.textContent = shown.map(([heading, text]) => ({ critical: heading, note: text })[heading] ?? `${heading} ${text}`).join(" · ");
    this.redraw();
  }

  reveal(row) {
    this.choose(row);
    this.charts.find((chart) => row >= chart.first && row < chart.end)?.scrollTo(row);
    const [start, { from, to }] = [this.data.bars[row][START], this.view];
    if (start < from || start > to) this.pan(start - (from + to) / 2);
  }

  search(text) {
    const wanted = text.trim().toLowerCase();
    const names = this.names.map((name) => name.toLowerCase());
    this.matches = wanted ? [...names.keys()].filter((row) => names[row].includes(wanted)) : [];
    this.matched = new Set(this.matches);
    this.found.textContent = wanted ? `${this.matches.length} found` : "";
    const shown = document.createDocumentFragment();
    this.body.replaceChildren();
    for (const row of wanted ? this.matches : names.keys()) shown.append(this.rows[row]);
    this.body.append(shown);
    if (this.matches.length > 0) this.reveal(this.matches.find((row) => names[row] === wanted) ?? this.matches[0]);
    this.redraw();
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      for (const chart of this.charts) if (chart.frame.clientWidth > 0) chart.draw();
    });
  }
}

for (const live of document.querySelectorAll(".live")) new Report(live.closest("section"));
