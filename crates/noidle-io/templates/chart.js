const AXIS = 22;
const LANE = 26;
const ROW = 18;
const [RELEASE, START, END, DELIVERED, DUE, DEADLINE, CRITICAL] = [0, 1, 2, 3, 4, 5, 6];

function shape(parent, tag, className, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  element.setAttribute("class", className);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  parent.append(element);
  return element;
}

/** Each draws between two x positions, or at the second, around the height y. */
const MARKS = {
  box: (svg, name, from, to, y, height) =>
    shape(svg, "rect", name, { x: from, y: y - height / 2, width: Math.max(1.5, to - from), height }),
  waiting(svg, from, to, y) {
    shape(svg, "path", "waiting", { d: `M${from} ${y}H${to}` });
    shape(svg, "path", "release", { d: `M${from} ${y - 4}v8` });
  },
  delivery: (svg, from, to, y) => to > from && shape(svg, "path", "delivery", { d: `M${from} ${y}H${to}l-4 -2v4l4 -2` }),
  due: (svg, _, x, y) => shape(svg, "path", "due", { d: `M${x - 4} ${y}l4 -4l4 4l-4 4z` }),
  deadline: (svg, _, x, y) => shape(svg, "path", "deadline", { d: `M${x - 3} ${y - 5}h3v10h-3` }),
};

/** One Gantt chart. It draws only what is in view, so its cost does not grow with the plan. */
class Chart {
  constructor(report, { title, lanes }, parent) {
    Object.assign(this, { report, lanes, bars: report.data.bars, first: lanes[0].first, end: lanes.at(-1).end });
    if (title) parent.appendChild(document.createElement("h2")).textContent = title;
    this.frame = Object.assign(parent.appendChild(document.createElement("div")), { className: "chart", tabIndex: 0 });
    this.frame.setAttribute("role", "group");
    this.frame.setAttribute("aria-label", title || "Gantt chart");
    this.hasJobRows = report.data.hasJobRows;
    this.head = AXIS + (this.hasJobRows ? LANE + 6 : 0);
    this.rowHeight = this.hasJobRows ? ROW : LANE;
    this.rowCount = this.hasJobRows ? this.end - this.first : lanes.length;
    const content = this.frame.appendChild(document.createElement("div"));
    content.style.height = `${this.head + this.rowCount * this.rowHeight + 4}px`;
    this.svg = shape(content, "svg", "", {});
    const labels = [...lanes.map((lane) => lane.name), ...(this.hasJobRows ? report.names : [])];
    this.longestLabel = labels.reduce((longest, label) => Math.max(longest, label.length), 0);
    this.frame.addEventListener("scroll", () => report.redraw());
  }

  get left() {
    return Math.min(14 + 7 * this.longestLabel, this.frame.clientWidth / 3.5, 200);
  }

  get pixels() {
    return this.frame.clientWidth - this.left - 20;
  }

  timeAt(clientX) {
    const { from, to } = this.report.view;
    return from + ((clientX - this.frame.getBoundingClientRect().left - this.left) / this.pixels) * (to - from);
  }

  /** The first row of a lane that ends at or after a time. */
  firstEndingFrom({ first, end }, time) {
    while (first < end) {
      const middle = (first + end) >> 1;
      if (this.bars[middle][END] < time) first = middle + 1;
      else end = middle;
    }
    return first;
  }

  rowAt({ clientX, clientY }) {
    const y = clientY - this.frame.getBoundingClientRect().top;
    const place = Math.floor((y + this.frame.scrollTop - this.head) / this.rowHeight);
    if (y < AXIS || (y >= this.head && place >= this.rowCount)) return null;
    if (this.hasJobRows && y >= this.head) return this.first + place;
    const [lane, time] = [this.lanes[this.hasJobRows ? 0 : place], this.timeAt(clientX)];
    const row = this.firstEndingFrom(lane, time);
    return row < lane.end && this.bars[row][START] <= time ? row : null;
  }

  scrollTo(row) {
    const place = this.hasJobRows ? row - this.first : this.lanes.findIndex((lane) => row < lane.end);
    const [top, room] = [place * this.rowHeight, this.frame.clientHeight - this.head - this.rowHeight];
    if (top < this.frame.scrollTop || top > this.frame.scrollTop + room) this.frame.scrollTop = top - room / 2;
  }

  draw() {
    const { clientWidth: width, clientHeight: height, scrollTop } = this.frame;
    const { left, pixels } = this;
    const { from, to } = this.report.view;
    const x = (time) => Math.max(-10, Math.min(width + 10, left + ((time - from) / (to - from)) * pixels));
    const svg = document.createDocumentFragment();
    const marks = ticks(this.report.data, this.report.view, pixels);
    for (const [time] of marks) shape(svg, "path", "grid", { d: `M${x(time)} 0V${height}` });
    const labels = [];
    const last = Math.min(this.rowCount, Math.ceil((scrollTop + height - this.head) / this.rowHeight));
    for (let place = Math.floor(scrollTop / this.rowHeight); place < last; place++) {
      const y = this.head + (place + 0.5) * this.rowHeight - scrollTop;
      if (this.hasJobRows) this.drawJob(svg, x, this.first + place, y, width);
      else this.drawLane(svg, x, this.lanes[place], y, (to - from) / pixels);
      const name = this.hasJobRows ? this.report.names[this.first + place] : this.lanes[place].name;
      labels.push([name, y, !this.hasJobRows || this.bars[this.first + place][CRITICAL]]);
    }
    const label = ([name, y, isStrong]) => {
      const room = Math.floor((left - 12) / 7);
      const text = name.length > room ? `${[...name].slice(0, room - 1).join("")}…` : name;
      shape(svg, "text", isStrong ? "name strong" : "name", { x: left - 8, y: y + 4 }, text);
    };
    MARKS.box(svg, "paper", 0, left - 5, height / 2, height);
    labels.forEach(label);
    MARKS.box(svg, "paper", 0, width, this.head / 2, this.head);
    if (this.hasJobRows) {
      this.drawLane(svg, x, this.lanes[0], AXIS + LANE / 2, (to - from) / pixels);
      MARKS.box(svg, "paper", 0, left - 5, AXIS + LANE / 2, LANE);
      label([this.lanes[0].name, AXIS + LANE / 2, true]);
    }
    for (const [time, text] of marks) {
      if (x(time) + 3.3 * text.length < width) shape(svg, "text", "tick", { x: x(time), y: 15 }, text);
    }
    this.svg.setAttribute("width", width);
    this.svg.setAttribute("height", height);
    this.svg.replaceChildren(svg);
  }

  drawJob(svg, x, row, y, width) {
    const bar = this.bars[row];
    if (this.report.isMarked(row)) MARKS.box(svg, "chosen", 0, width, y, ROW);
    MARKS.waiting(svg, x(bar[RELEASE]), x(bar[START]), y);
    MARKS.delivery(svg, x(bar[END]), x(bar[DELIVERED]), y);
    MARKS.box(svg, bar[CRITICAL] ? "critical" : "running", x(bar[START]), x(bar[END]), y, ROW - 5);
    if (bar[DEADLINE] !== null) MARKS.deadline(svg, 0, x(bar[DEADLINE]), y);
    if (bar[DUE] !== null) MARKS.due(svg, 0, x(bar[DUE]), y);
  }

  /** Neighbours too thin to tell apart are drawn as one. */
  drawLane(svg, x, lane, y, timePerPixel) {
    const { bars, report } = this;
    const isThin = (row) => bars[row][END] - bars[row][START] < 4 * timePerPixel;
    const joins = (row) => isThin(row) && bars[row][CRITICAL] === bars[row - 1][CRITICAL] && bars[row][START] - bars[row - 1][END] < timePerPixel / 2;
    const easilyHidden = [];
    const margin = 20 * timePerPixel;
    for (let row = this.firstEndingFrom(lane, report.view.from - margin); row < lane.end; row++) {
      const [first, bar] = [row, bars[row]];
      if (row > lane.first && bars[row - 1][END] < bar[START]) MARKS.box(svg, "idle", x(bars[row - 1][END]), x(bar[START]), y, 8);
      if (bar[START] > report.view.to + margin) break;
      while (isThin(first) && row + 1 < lane.end && joins(row + 1)) row++;
      const [from, to, name] = [x(bar[START]), x(bars[row][END]), report.names[row]];
      const isLight = !this.hasJobRows && !isThin(row) && !bar[CRITICAL] && (row - lane.first) % 2 === 1;
      const box = MARKS.box(svg, bar[CRITICAL] ? "critical" : isLight ? "light" : "running", from, to - (isThin(row) ? 0 : 0.6), y, LANE - 6);
      if (bar[CRITICAL] && isThin(row)) easilyHidden.push(box);
      if (first === row && 7 * name.length + 2 < to - from) {
        shape(svg, "text", isLight ? "inside dark" : "inside", { x: (from + to) / 2, y: y + 4 }, name);
      }
    }
    svg.append(...easilyHidden);
    const marked = [report.chosen, ...report.matches.slice(0, 200)].filter((row) => row !== null && row >= lane.first && row < lane.end);
    for (const row of marked) MARKS.box(svg, "outline", x(bars[row][START]), x(bars[row][END]), y, LANE - 4);
  }
}
