const AXIS = 22;
const LANE = 26;
const ROW = 18;
const [RELEASE, BEGIN, START, END, DELIVERED, DUE, DEADLINE, LOOK, CRITICAL, LATE, RESUMES, AFTER_PAUSE] = Array(12).keys();
const LOOKS = ["kept", "running", "critical", "late"];
const RULER = document.createElement("canvas").getContext("2d");
RULER.font = `bold 11px ${getComputedStyle(document.body).fontFamily}`;

/** The width of a label in bold, which is its widest. */
function widthOf(text) {
  return RULER.measureText(text).width;
}

/** What has already run is set apart by its height as well as its colour. */
const heightOf = (bar, full) => (LOOKS[bar[LOOK]] === "kept" ? 0.65 * full : full);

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
  late: (svg, _, x, y) => shape(svg, "path", "sign", { d: `M${x - 4} ${y + 3.5}l4 -7l4 7z` }),
  now: (svg, _, x, y, height = 14) => shape(svg, "path", "now", { d: `M${x} ${y - height / 2}v${height}` }),
  changeover(svg, from, to, y, height = 10) {
    if (to - from >= 0.7) shape(svg, "path", "changeover", { d: `M${from} ${y + height / 2}v${-height}H${to}v${height}H${from}L${to} ${y - height / 2}` });
  },
};

/** One Gantt chart. It draws only what is in view, so its cost does not grow with the plan. */
class Chart {
  constructor(report, { title, lanes }, parent) {
    Object.assign(this, { report, lanes, bars: report.data.bars, first: Math.min(...lanes.map((lane) => lane.first)), end: Math.max(...lanes.map((lane) => lane.end)) });
    if (title) parent.appendChild(document.createElement("h2")).textContent = title;
    this.frame = Object.assign(parent.appendChild(document.createElement("div")), { className: "chart", tabIndex: 0 });
    this.frame.setAttribute("role", "group");
    this.frame.setAttribute("aria-label", title || "Gantt chart");
    this.hasJobRows = report.data.hasJobRows;
    this.hasLateJobs = this.hasJobRows && this.bars.some((bar) => bar[LATE]);
    this.head = AXIS + (this.hasJobRows ? LANE + 6 : 0);
    this.rowHeight = this.hasJobRows ? ROW : LANE;
    this.rowCount = this.hasJobRows ? this.end - this.first : lanes.length;
    const content = this.frame.appendChild(document.createElement("div"));
    content.style.height = `${this.head + this.rowCount * this.rowHeight + 4}px`;
    this.svg = shape(content, "svg", "", {});
    const labels = [...lanes.map((lane) => lane.name), ...(this.hasJobRows ? report.names : [])];
    this.widestLabel = Math.max(...labels.sort((one, other) => other.length - one.length).slice(0, 200).map(widthOf));
    this.frame.addEventListener("scroll", () => report.redraw());
  }

  get left() {
    return Math.min(Math.ceil(this.widestLabel) + 22, this.frame.clientWidth / 3.5, 220);
  }

  get pixels() {
    return this.frame.clientWidth - this.left - (this.hasLateJobs ? 60 : 20);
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
    const place = this.hasJobRows ? row - this.first : this.lanes.findIndex((lane) => row >= lane.first && row < lane.end);
    const [top, room] = [place * this.rowHeight, this.frame.clientHeight - this.head - this.rowHeight];
    if (top < this.frame.scrollTop || top > this.frame.scrollTop + room) this.frame.scrollTop = top - room / 2;
  }

  isResized() {
    return this.drawnSize !== `${this.frame.clientWidth} ${this.frame.clientHeight}`;
  }

  draw() {
    const { clientWidth: width, clientHeight: height, scrollTop } = this.frame;
    const { left, pixels } = this;
    const { from, to } = this.report.view;
    const x = (time) => Math.max(-10, Math.min(width + 10, left + ((time - from) / (to - from)) * pixels));
    const svg = document.createDocumentFragment();
    const marks = ticks(this.report.data, this.report.view, pixels);
    const shade = (top, bottom) => {
      for (const [closes, opens] of this.closedWithin(from, to)) {
        if (x(opens) - x(closes) >= 0.5) MARKS.box(svg, "closed", x(closes), x(opens), (top + bottom) / 2, bottom - top);
      }
    };
    shade(0, height);
    for (const [time] of marks) shape(svg, "path", "grid", { d: `M${x(time)} 0V${height}` });
    const labels = [];
    const last = Math.min(this.rowCount, Math.ceil((scrollTop + height - this.head) / this.rowHeight));
    for (let place = Math.floor(scrollTop / this.rowHeight); place < last; place++) {
      const y = this.head + (place + 0.5) * this.rowHeight - scrollTop;
      if (this.hasJobRows) this.drawJob(svg, x, this.first + place, y, width);
      else this.drawLane(svg, x, this.lanes[place], y, (to - from) / pixels);
      const name = this.hasJobRows ? this.report.names[this.first + place] : this.lanes[place].name;
      const bar = this.hasJobRows ? this.bars[this.first + place] : [];
      labels.push([name, y, !this.hasJobRows || bar[CRITICAL] || bar[LATE], bar[LATE]]);
    }
    const label = ([name, y, isStrong, isLate]) => {
      const letters = [...name.slice(0, 100)];
      let text = letters.join("");
      while (letters.length > 1 && widthOf(text) > left - 21) {
        letters.pop();
        text = `${letters.join("")}…`;
      }
      shape(svg, "text", isStrong ? "name strong" : "name", { x: left - 17, y: y + 4 }, text);
      if (isLate) MARKS.late(svg, 0, left - 10, y);
    };
    MARKS.box(svg, "paper", 0, left - 5, height / 2, height);
    labels.forEach(label);
    MARKS.box(svg, "paper", 0, width, this.head / 2, this.head);
    if (this.hasJobRows) {
      shade(AXIS, this.head);
      this.drawLane(svg, x, this.lanes[0], AXIS + LANE / 2, (to - from) / pixels);
      MARKS.box(svg, "paper", 0, left - 5, AXIS + LANE / 2, LANE);
      label([this.lanes[0].name, AXIS + LANE / 2, true]);
    }
    for (const [time, text] of marks) {
      if (x(time) + 3.3 * text.length < width) shape(svg, "text", "tick", { x: x(time), y: 15 }, text);
    }
    const { now } = this.report.data;
    if (now !== null && now >= from && now <= to) MARKS.now(svg, 0, x(now), (AXIS + height) / 2, height - AXIS);
    this.svg.setAttribute("width", width);
    this.svg.setAttribute("height", height);
    this.svg.replaceChildren(svg);
    this.drawnSize = `${width} ${height}`;
  }

  /** The closed times that reach into a span. */
  closedWithin(from, to) {
    const { closed } = this.report.data;
    const firstWhere = (holds) => {
      let [low, high] = [0, closed.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (holds(closed[middle])) high = middle;
        else low = middle + 1;
      }
      return low;
    };
    return closed.slice(firstWhere(([, opens]) => opens > from), firstWhere(([closes]) => closes >= to));
  }

  /** The parts of a span in which the bar's job is worked on. */
  pieces(bar, from, to) {
    const edges = [from, ...(bar[RESUMES] ? this.closedWithin(from, to).flat() : []), to];
    const pieces = edges.flatMap((edge, place) => (place % 2 === 0 && edge < edges[place + 1] ? [[edge, edges[place + 1]]] : []));
    return pieces.length > 0 ? pieces : [[from, to]];
  }

  drawChangeover(svg, x, bar, y, height) {
    for (const [from, to] of this.pieces(bar, bar[BEGIN], bar[START])) MARKS.changeover(svg, x(from), x(to), y, heightOf(bar, height) - 1);
  }

  drawJob(svg, x, row, y, width) {
    const bar = this.bars[row];
    if (this.report.isMarked(row)) MARKS.box(svg, "chosen", 0, width, y, ROW);
    MARKS.waiting(svg, x(bar[RELEASE]), x(bar[START]), y);
    if (bar[LATE]) {
      shape(svg, "path", "overrun", { d: `M${x(bar[DUE])} ${y}H${x(bar[DELIVERED])}` });
      shape(svg, "text", "amount", { x: x(bar[DELIVERED]) + 8, y: y + 4 }, `+${this.report.cell(row, "lateness")}`);
    }
    MARKS.delivery(svg, x(bar[END]), x(bar[DELIVERED]), y);
    this.drawChangeover(svg, x, bar, y, ROW - 5);
    const pieces = this.pieces(bar, bar[START], bar[END]);
    if (pieces.length > 1) MARKS.box(svg, LOOKS[bar[LOOK]], x(bar[START]), x(bar[END]), y, 1);
    for (const [from, to] of pieces) MARKS.box(svg, LOOKS[bar[LOOK]], x(from), x(to), y, heightOf(bar, ROW - 5));
    if (bar[DEADLINE] !== null) MARKS.deadline(svg, 0, x(bar[DEADLINE]), y);
    if (bar[DUE] !== null) MARKS.due(svg, 0, x(bar[DUE]), y);
  }

  /** Neighbours too thin to tell apart are drawn as one. */
  drawLane(svg, x, lane, y, timePerPixel) {
    const { bars, report } = this;
    const isThin = (row) => bars[row][END] - bars[row][START] < 4 * timePerPixel;
    const joins = (row) => isThin(row) && bars[row][LOOK] === bars[row - 1][LOOK] && bars[row][START] - bars[row - 1][END] < timePerPixel / 2;
    const easilyHidden = [];
    const margin = 20 * timePerPixel;
    for (let row = this.firstEndingFrom(lane, report.view.from - margin); row < lane.end; row++) {
      const [first, bar] = [row, bars[row]];
      if (bar[AFTER_PAUSE]) easilyHidden.push(MARKS.box(svg, "idle", x(bars[row - 1][END]), x(bar[BEGIN]), y, 8));
      if (bar[BEGIN] > report.view.to + margin) break;
      while (isThin(first) && row + 1 < lane.end && joins(row + 1)) row++;
      const [look, name] = [LOOKS[bar[LOOK]], report.names[row]];
      const isLight = report.data.isShop && !isThin(row) && look === "running" && (row - lane.first) % 2 === 1;
      this.drawChangeover(svg, x, bar, y, LANE - 8);
      for (const [from, to] of this.pieces(bar, bar[START], bars[row][END]).map((piece) => piece.map(x))) {
        const box = MARKS.box(svg, isLight ? "light" : look, from, to - (isThin(row) ? 0 : 0.6), y, heightOf(bar, LANE - 8));
        if (look !== "running" && isThin(row)) easilyHidden.push(box);
        if (look === "late") easilyHidden.push(MARKS.late(svg, 0, (from + to) / 2, y - LANE / 2 + 3));
        if (first === row && 7 * name.length + 2 < to - from) {
          shape(svg, "text", isLight ? "inside dark" : "inside", { x: (from + to) / 2, y: y + 4 }, name);
        }
      }
    }
    svg.append(...easilyHidden);
    const marked = [report.chosen, ...report.matches.slice(0, 200)].filter((row) => row !== null && row >= lane.first && row < lane.end);
    for (const row of marked) MARKS.box(svg, "outline", x(bars[row][START]), x(bars[row][END]), y, LANE - 4);
  }
}
