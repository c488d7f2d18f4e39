// One sweep's picture: fixed axes, drawn once, and curves and intervals that can be put anywhere between two frames.
const DASHES = { dash: "4 3", dot: "1 2", dashdot: "4 2 1 2", longdash: "7 3", longdashdot: "7 2 1 2" };
const MARKS = {
  circle: "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0",
  square: "M-.9-.9H.9V.9H-.9z",
  diamond: "M0-1.3L1.3 0 0 1.3-1.3 0z",
  "triangle-up": "M0-1.2L1.2.9H-1.2z",
  x: "M-1.1-.6l.5-.5.6.6.6-.6.5.5-.6.6.6.6-.5.5-.6-.6-.6.6-.5-.5.6-.6z",
};

// Returns a function that shows the position `at`, counted in frames.
function sweepPicture(svg, film) {
  svg.replaceChildren();
  const em = 0.92 * parseFloat(getComputedStyle(svg).fontSize), { width, height } = svg.getBoundingClientRect();
  const measure = (words) => {
    const node = add(svg, "text", {}, words), length = node.getComputedTextLength();
    node.remove();
    return length;
  };
  const widest = (all) => Math.max(0, ...[...new Set(all)].map(measure));
  const cut = (words, most) => (words.length > most ? `${words.slice(0, most - 1)}…` : words);
  const pen = ({ colour, dash }) => ({
    fill: "none", stroke: colour, "stroke-width": em / 5.5,
    "stroke-dasharray": (DASHES[dash] ?? "0").replace(/\d/g, (units) => (units * em) / 5),
  });
  const titles = film.rows.map((row) => cut(row.title, width < 500 ? 17 : 30));
  const left = Math.max(widest(titles) + 0.7 * em, (film.y.title ? 4.4 : 0.5) * em);
  const figures = width < 500 ? 0 : widest(film.rows.flatMap((row) => row.frames.map((one) => one?.words ?? "")));
  const right = width - figures - em, axisAt = height - 2.7 * em;

  let top = 0.4 * em, keyAt = left;
  if (film.legend) {
    top += 1.6 * em;
    for (const curve of film.curves) {
      const title = cut(curve.title, 34), room = measure(title) + 3.4 * em;
      if (keyAt > left && keyAt + room > width) [keyAt, top] = [left, top + 1.2 * em];
      add(svg, "path", { d: `M${keyAt} ${top - 1.2 * em}h${2 * em}`, ...pen(curve) });
      add(svg, "text", { x: keyAt + 2.3 * em, y: top - 0.85 * em }, title);
      keyAt += room;
    }
  }
  const rowHeight = Math.min(1.4 * em, (0.5 * (axisAt - top)) / Math.max(1, film.rows.length));
  const floor = axisAt - (film.rows.length ? (film.rows.length + 0.4) * rowHeight : 0);
  const x = (share) => left + (share / film.unit) * (right - left), y = (share) => floor - (share / film.unit) * (floor - top);
  const shareOf = (value, [low, high]) => (film.unit * (value - low)) / (high - low);

  const room = (2.5 + 0.6 * format(film.x.range[1], (film.x.range[1] - film.x.range[0]) / 10).length) * em;
  for (const [at, words] of ticks(film.x.range, Math.min(11, Math.max(2, (right - left) / room)))) {
    const across = x(shareOf(at, film.x.range));
    add(svg, "path", { d: `M${across} ${top}V${axisAt + 4}`, stroke: GREY, opacity: 0.2 });
    add(svg, "text", { x: across, y: axisAt + 1.2 * em, "text-anchor": "middle", class: "tick" }, words + film.x.suffix);
  }
  add(svg, "path", { d: `M${left} ${axisAt}H${right}`, stroke: GREY });
  add(svg, "text", { x: (left + right) / 2, y: height - 0.3 * em, "text-anchor": "middle" }, cut(film.x.title, 80));
  if (film.y.title) {
    for (const [at, words] of ticks(film.y.range, 6)) {
      const level = y(shareOf(at, film.y.range));
      add(svg, "path", { d: `M${left} ${level}H${right}`, stroke: GREY, opacity: 0.2 });
      add(svg, "text", { x: left - 0.4 * em, y: level + 0.3 * em, "text-anchor": "end" }, words);
    }
    add(svg, "text", { transform: `translate(${em} ${(top + floor) / 2}) rotate(-90)`, "text-anchor": "middle" }, film.y.title);
  }

  const frame = { x: left, y: top - 2, width: Math.max(0, right - left), height: Math.max(0, axisAt - top + 2) };
  add(add(svg, "clipPath", { id: "inside" }), "rect", frame);
  const inside = add(svg, "g", { "clip-path": "url(#inside)" });
  const bands = film.curves.map((curve) => add(inside, "path", { fill: curve.colour, opacity: 0.18 }));
  const lines = film.curves.map((curve) => add(inside, "path", { ...pen(curve), class: "curve" }));
  const rows = film.rows.map((row, i) => {
    const level = floor + (i + 0.8) * rowHeight;
    add(svg, "text", { x: left - 0.5 * em, y: level + 0.33 * em, "text-anchor": "end" }, titles[i]);
    return {
      level,
      line: add(inside, "path", { ...pen(row), class: "interval" }),
      caps: add(inside, "path", pen({ colour: row.colour })),
      mark: add(inside, "path", { fill: row.colour }),
      words: figures ? add(svg, "text", { x: right + 0.7 * em, y: level + 0.33 * em, class: "limits" }) : null,
    };
  });

  return (at) => {
    const [before, nearest, after] = [Math.floor(at), Math.round(at), Math.ceil(at)];
    // What one of the two frames lacks can't glide, and is shown as the nearer frame has it.
    const between = (frames, part) => {
      if (!frames[before] || !frames[after]) return part(frames[nearest]);
      const to = part(frames[after]);
      return part(frames[before]).map((from, i) => from + (at - before) * (to[i] - from));
    };
    film.curves.forEach(({ frames }, i) => {
      const xs = frames[nearest] && between(frames, (one) => one[0]);
      const points = (part) => between(frames, (one) => one[part]).map((v, j) => `${x(xs[j]).toFixed(1)} ${y(v).toFixed(1)}`);
      lines[i].setAttribute("d", xs ? `M${points(1).join("L")}` : "");
      if (frames.some((one) => one?.[2])) bands[i].setAttribute("d", xs ? `M${[...points(2), ...points(3).reverse()].join("L")}z` : "");
    });
    film.rows.forEach(({ frames, symbol }, i) => {
      const { level, line, caps, mark, words } = rows[i], known = frames[nearest];
      const [low, centre, high] = known ? between(frames, (one) => one.at).map(x) : [0, 0, 0];
      line.setAttribute("d", known ? `M${low} ${level}H${high}` : "");
      caps.setAttribute("d", known ? [low, high].map((end) => `M${end} ${level - em / 3}v${em / 1.5}`).join("") : "");
      mark.setAttribute("d", known ? MARKS[symbol] ?? MARKS.circle : "");
      mark.setAttribute("transform", `translate(${centre} ${level}) scale(${em / 3})`);
      if (words) words.textContent = known?.words ?? "none";
    });
  };
}
