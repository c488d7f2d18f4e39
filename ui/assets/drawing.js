// The few elements and axes that Bootlab's own interactive parts need. Text only ever goes in as text.
const SVG = "http://www.w3.org/2000/svg";
const GREY = "#848484";

function add(parent, tag, attributes = {}, text = null) {
  const inSvg = tag === "svg" || parent.namespaceURI === SVG;
  const node = inSvg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== null) node.textContent = text;
  return parent.appendChild(node);
}

function freshRoot(parent) {
  parent.querySelector(".root")?.remove();
  return add(parent, "div", { class: "root" });
}

// As many digits as tell apart values one `step` from each other.
function format(value, step) {
  if (value === null || !Number.isFinite(value)) return "undefined";
  const place = Math.floor(Math.log10(step));
  if (place < -8 || Math.abs(value) >= 1e13) return value.toExponential(2);
  const digits = Math.max(0, -place);
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: "negative" };
  return value.toLocaleString("en", options).replace("-", "−");
}

function ticks([low, high], most, smallest = 0) {
  const rough = Math.max((high - low) / most, smallest), power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((m) => m * power).find((s) => s >= rough), first = Math.ceil(low / step);
  const count = Math.min(Math.floor(high / step) - first + 1, 12);
  return Array.from({ length: count }, (_, i) => [(first + i) * step, format((first + i) * step, step)]);
}

// Clears the picture, draws its axes and returns the scales. Sizes follow the type, so projector mode scales too.
function axes(svg, xRange, yRange, { lines = 10, wholeY = false, markedY = true } = {}) {
  const em = parseFloat(getComputedStyle(svg).fontSize), width = svg.clientWidth || 300, height = lines * em;
  const yTicks = markedY ? ticks(yRange, 4, wholeY ? 1 : 0) : [];
  const longest = Math.max(...yTicks.map(([, words]) => words.length), 4);
  const left = (0.45 * longest + 0.6) * em, bottom = height - 1.5 * em;
  svg.replaceChildren();
  svg.setAttribute("height", height);
  const x = (v) => left + ((v - xRange[0]) / (xRange[1] - xRange[0])) * (width - left - em);
  const y = (v) => bottom - ((v - yRange[0]) / (yRange[1] - yRange[0])) * (bottom - 0.6 * em);
  const room = (1.5 + 0.6 * format(xRange[1], xRange[1] - xRange[0]).length) * em;
  for (const [at, words] of ticks(xRange, Math.max(2, (width - left) / room))) {
    add(svg, "line", { x1: x(at), x2: x(at), y1: bottom, y2: bottom + 4, stroke: GREY });
    add(svg, "text", { x: x(at), y: height - 0.3 * em, "text-anchor": "middle" }, words);
  }
  for (const [at, words] of yTicks) {
    add(svg, "line", { x1: left, x2: width - em, y1: y(at), y2: y(at), stroke: GREY, opacity: 0.2 });
    add(svg, "text", { x: left - 0.4 * em, y: y(at) + 0.3 * em, "text-anchor": "end" }, words);
  }
  add(svg, "line", { x1: left, x2: width - em, y1: bottom, y2: bottom, stroke: GREY });
  return { x, y, em, left, right: width - em };
}

// A Play button that calls `advance` until that returns false. Returns a function that stops it.
function player(row, advance, pause) {
  const button = add(row, "button", {}, "Play");
  let timer = null;
  const stop = () => { clearTimeout(timer); timer = null; button.textContent = "Play"; };
  const tick = (first) => { if (advance(first)) timer = setTimeout(tick, pause(), false); else stop(); };
  button.onclick = () => { if (timer) stop(); else { button.textContent = "Pause"; tick(true); } };
  return stop;
}

// Draws now and whenever the width changes. Returns the clean-up that Streamlit calls when the part is removed.
function keepDrawn(root, draw, stop) {
  let width = -1;
  const watcher = new ResizeObserver(() => {
    if (root.clientWidth !== width) { width = root.clientWidth; requestAnimationFrame(draw); }
  });
  watcher.observe(root);
  draw();
  return () => { stop(); watcher.disconnect(); };
}
