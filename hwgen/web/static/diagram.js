// Draws a diagram from its boxes. Dragging a point, or moving it with the arrow keys, only edits a box.
const HEIGHT = 230, TOP = 26, BOTTOM = 12, LEFT = 52, RIGHT = 16, STEPS = 20;
const HINT = "Type in the boxes, drag a point, or focus one and use the arrow keys (with Shift, in larger steps).";

function add(parent, tag, attributes = {}, text = "") {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  element.textContent = text;
  return set(element, attributes);
}

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

// Only a plain number is drawn. The server reads units and arithmetic.
function numberIn(box) {
  const text = box.value.trim().replace("−", "-").replace(",", ".");
  const value = /^[-+]?[\d.]+(e[-+]?\d+)?(\s*[A-Za-z].*)?$/i.test(text) ? parseFloat(text) : NaN;
  return Math.abs(value) < 1e15 ? value : null;
}

const tidy = (value) => String(Number(value.toPrecision(6)));
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

function roundedUp(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 1.5, 2, 3, 4, 5, 6, 8, 10].find((factor) => factor * power >= size * (1 - 1e-9));
}

// As the server reads them: an empty box has the value at the other end of a level stretch, or else across its station.
function valuesOf(rows) {
  const ends = rows.flatMap((row) => [numberIn(row.start), numberIn(row.end)]);
  const level = rows.flatMap((row, index) => (row.shape.value === "level" ? [2 * index] : []));
  const stations = rows.slice(1).map((_, index) => 2 * index + 1);
  for (const first of rows.flatMap(() => [...level, ...stations])) {
    ends[first] ??= ends[first + 1];
    ends[first + 1] ??= ends[first];
  }
  return rows.map((row, index) => ({
    start: ends[2 * index], end: ends[2 * index + 1], shape: row.shape.value,
    peakAt: numberIn(row.peakAt), peak: numberIn(row.peak),
  }));
}

// One stretch as a hand would draw it. Points are on the screen, where y runs down.
function outline([x0, y0], [x1, y1], peak, shape) {
  const shares = Array.from({ length: STEPS + 1 }, (_, n) => n / STEPS);
  const bulge = { domed: -1, cupped: 1 }[shape] ?? 0;
  if (!bulge && shape !== "wavy") return [[x0, y0], ...(peak ? [peak] : []), [x1, y1]];
  if (peak) {
    const arc = (x, y) => shares.map((t) => [peak[0] + (x - peak[0]) * t, peak[1] + (y - peak[1]) * t * t]);
    return [...arc(x0, y0).reverse(), ...arc(x1, y1)];
  }
  const rise = y1 - y0, sag = bulge * (0.8 * Math.abs(rise) || 60);
  const height = shape === "wavy" ? (t) => rise * t * t * (3 - 2 * t) : (t) => rise * t + sag * t * (1 - t);
  return shares.map((t) => [x0 + (x1 - x0) * t, y0 + height(t)]);
}

class Plot {
  constructor(frame) {
    this.frame = frame;
    this.axes = JSON.parse(frame.dataset.axes);
    this.part = frame.closest(".diagram");
    this.rows = [...this.part.querySelectorAll(".boxes tbody tr")].map((row) => {
      const [start, end, shape, peakAt, peak] = row.querySelectorAll("input, select");
      return { start, end, shape, peakAt, peak };
    });
    frame.hidden = false;
    this.svg = add(frame, "svg", { role: "group", "aria-label": "Your diagram, drawn from the boxes below" });
    this.picture = add(this.svg, "g", { "aria-hidden": "true" });
    const isFixed = this.rows[0].start.readOnly;
    this.handles = isFixed ? [] : this.rows.flatMap((_, index) => ["start", "peak", "end"].map((holds) => this.handle(index, holds)));
    if (!isFixed) frame.appendChild(document.createElement("p")).textContent = HINT;
    this.part.addEventListener("input", () => this.draw());
    new ResizeObserver(() => requestAnimationFrame(() => this.draw())).observe(frame);
    this.draw();
  }

  handle(index, holds) {
    const box = this.rows[index][holds];
    const name = box.getAttribute("aria-label").replace(/^Box \d+: |, not right$/g, "");
    const element = add(this.svg, "circle", { r: 6, role: "slider", tabindex: 0, "aria-orientation": "vertical", "aria-label": name });
    const handle = { element, index, holds };
    element.addEventListener("keydown", (event) => this.press(handle, event));
    element.addEventListener("pointerdown", (event) => {
      element.setPointerCapture(event.pointerId);
      this.isDragging = true;
    });
    element.addEventListener("pointermove", (event) => element.hasPointerCapture(event.pointerId) && this.drag(handle, event));
    element.addEventListener("lostpointercapture", () => {
      this.isDragging = false;
      this.draw();
    });
    return handle;
  }

  // The scale comes from the student's own numbers alone, and stands still while a point is held.
  rescale(stretches) {
    const largest = Math.max(0, ...stretches.flatMap((each) => [each.start, each.end, each.peak]).map(Math.abs));
    if (!this.isDragging) this.range = largest > 1e-9 ? roundedUp(largest * 1.15) : 50;
    this.step = 10 ** Math.floor(Math.log10(this.range / 40));
    this.width = Math.max(260, this.frame.clientWidth);
    this.middle = (TOP + HEIGHT - BOTTOM) / 2;
    this.gain = ((this.axes.isDownward ? 1 : -1) * (this.middle - TOP)) / this.range;
    this.reach = (this.width - LEFT - RIGHT) / this.axes.places.at(-1);
  }

  at(x, value) {
    return [LEFT + x * this.reach, this.middle + value * this.gain];
  }

  draw() {
    const stretches = (this.stretches = valuesOf(this.rows));
    this.rescale(stretches);
    set(this.svg, { viewBox: `0 0 ${this.width} ${HEIGHT}`, height: HEIGHT });
    this.picture.replaceChildren();
    this.drawAxes();
    let last = this.at(0, 0);
    stretches.forEach((each, index) => {
      const [left, right] = this.axes.places.slice(index);
      if (each.start === null || each.end === null) return void (last = null);
      const isPeak = each.peak !== null && each.peakAt > left && each.peakAt < right;
      const points = outline(this.at(left, each.start), this.at(right, each.end), isPeak && this.at(each.peakAt, each.peak), each.shape);
      const closing = index === stretches.length - 1 ? [this.at(right, 0)] : [];
      this.picture.prepend(add(this.picture, "polygon", { class: "area", points: [this.at(left, 0), ...points, this.at(right, 0)].join(" ") }));
      add(this.picture, "polyline", { class: "curve", points: [...(last ? [last] : []), ...points, ...closing].join(" ") });
      last = points.at(-1);
    });
    this.handles.forEach((handle) => this.place(handle));
  }

  drawAxes() {
    this.axes.places.forEach((place, index) => {
      const [x] = this.at(place, 0);
      add(this.picture, "path", { class: "station", d: `M${x} ${TOP - 4}V${HEIGHT - BOTTOM}` });
      add(this.picture, "text", { x, y: 14, "text-anchor": "middle" }, this.axes.letters[index]);
    });
    add(this.picture, "path", { class: "axis", d: `M${LEFT} ${this.middle}H${this.width - RIGHT}` });
    for (const value of [this.range, 0, -this.range]) {
      const text = value ? `${value > 0 ? "+" : "−"}${tidy(this.range)}` : this.axes.symbol;
      add(this.picture, "text", { x: LEFT - 10, y: this.at(0, value)[1] + 5, "text-anchor": "end" }, text);
    }
  }

  // Where a handle stands. One for a peak that is not given waits in the middle of a curved stretch.
  pointOf({ index, holds }) {
    const each = this.stretches[index], [left, right] = this.axes.places.slice(index);
    if (holds !== "peak") return [holds === "start" ? left : right, each[holds] ?? 0];
    return [clamp(each.peakAt ?? (left + right) / 2, left, right), each.peak ?? ((each.start ?? 0) + (each.end ?? 0)) / 2];
  }

  place(handle) {
    const { element, index, holds } = handle, each = this.stretches[index];
    const [place, value] = this.pointOf(handle), [x, y] = this.at(place, value);
    const isEmpty = each[holds] === null;
    const isHidden = holds === "peak" && isEmpty && !["cupped", "domed", "wavy"].includes(each.shape);
    const words = `${tidy(value)} ${this.axes.unit}${holds === "peak" ? ` at x = ${tidy(place)}` : ""}`;
    set(element, {
      // The two handles of a station stand a little apart, so that either can be taken.
      cx: x + ({ start: index ? 7 : 0, end: index < this.rows.length - 1 ? -7 : 0 }[holds] ?? 0),
      cy: clamp(y, 6, HEIGHT - 6),
      class: `handle ${isEmpty ? "empty" : holds}`,
      display: isHidden ? "none" : "inline",
      "aria-valuenow": value, "aria-valuemin": -this.range, "aria-valuemax": this.range,
      "aria-valuetext": isEmpty ? "empty" : words,
    });
  }

  move({ index, holds }, place, value) {
    const row = this.rows[index], [left, right] = this.axes.places.slice(index);
    const write = (box, number) => {
      box.value = this.part.closest("[data-comma]") ? tidy(number).replace(".", ",") : tidy(number);
      box.dispatchEvent(new Event("input", { bubbles: true }));
    };
    if (holds === "peak") write(row.peakAt, clamp(place, left, right));
    else if (row.shape.value === "level") write(holds === "start" ? row.end : row.start, value);
    write(row[holds], value);
  }

  drag(handle, event) {
    const frame = this.svg.getBoundingClientRect();
    const value = clamp((event.clientY - frame.top - this.middle) / this.gain, -this.range, this.range);
    const place = (event.clientX - frame.left - LEFT) / this.reach;
    this.move(handle, Math.round(place / this.stride()) * this.stride(), Math.round(value / this.step) * this.step);
  }

  stride() {
    return 10 ** Math.floor(Math.log10(this.axes.places.at(-1) / 100));
  }

  press(handle, event) {
    const up = this.axes.isDownward ? -1 : 1;
    const [across, rise] = { ArrowUp: [0, up], ArrowDown: [0, -up], ArrowLeft: [-1, 0], ArrowRight: [1, 0] }[event.key] ?? [];
    if (across === undefined) return;
    event.preventDefault();
    const [place, value] = this.pointOf(handle), times = event.shiftKey ? 10 : 1;
    // Only a peak moves along the beam, so for the others all four keys change the value.
    const change = (handle.holds === "peak" ? rise : rise + across) * times * this.step;
    this.move(handle, place + across * times * this.stride(), Math.abs(value + change) < this.step / 1e6 ? 0 : value + change);
  }
}

function drawAll() {
  for (const frame of document.querySelectorAll(".plot[hidden]")) new Plot(frame);
}

document.addEventListener("problems-shown", drawAll);
drawAll();
