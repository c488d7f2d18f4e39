// Shuffles made one at a time: the points as they are rearranged, and the histogram that each shuffle joins.
const BINS = 31;

export default function ({ data, parentElement }) {
  if (parentElement.blState?.key !== data.key) parentElement.blState = { key: data.key, made: 0 };
  const state = parentElement.blState, root = freshRoot(parentElement), most = data.values.length - 1;
  const n = data.across.length, observed = data.values[0], [low, high] = data.valueRange, binWidth = (high - low) / BINS;
  const arrangements = new Int16Array(Uint8Array.from(atob(data.arrangements), (letter) => letter.charCodeAt(0)).buffer);
  const binOf = (value) => Math.max(0, Math.min(BINS - 1, Math.floor((value - low) / binWidth)));

  const buttons = add(root, "div", { class: "row" });
  const more = (count) => { state.made = Math.min(most, state.made + count); move(); };
  const adders = [1, 10, 100, 1000].map((count) => {
    const button = add(buttons, "button", {}, count === 1 ? "Shuffle once" : `${count.toLocaleString("en")} more`);
    button.onclick = () => more(count);
    return button;
  });
  const advance = (first) => {
    if (first && state.made === most) state.made = 0;
    more(Math.ceil((state.made + 1) / 100));
    return state.made < most;
  };
  const stop = player(buttons, advance, () => Math.max(40, 1200 / Math.sqrt(state.made)));
  add(buttons, "button", {}, "Back to the data").onclick = () => { stop(); state.made = 0; move(); };

  const area = add(root, "div", { class: "panels" }), [left, right] = [add(area, "div"), add(area, "div")];
  const status = add(left, "h3", { class: "status" });
  const picture = add(left, "svg", { role: "img", "aria-label": "The points, as the last shuffle left them" });
  const about = {
    groups: `● came from ${data.names[0]}, ◆ from ${data.names[1]}`,
    signs: `${data.names[0]} − ${data.names[1]} in each pair`,
    partners: `${data.names[1]} against ${data.names[0]}`,
  };
  add(left, "small", { style: "text-align: center" }, about[data.shuffled]);
  const tally = add(right, "h3", { class: "tally" });
  const histogram = add(right, "svg", { role: "img", "aria-label": "Histogram of the shuffles so far" });
  add(right, "small", { style: "text-align: center" }, data.quantity);

  // A fixed height for each point keeps them apart, and lets the eye follow one.
  const lift = (i) => ((i * 0.618034) % 1) * 0.5;
  const places = {
    groups: (i, entry) => [data.across[i], entry + 0.12 + lift(i)],
    signs: (i, entry) => [entry * data.across[i], 0.2 + (1.6 * i) / n],
    partners: (i, entry) => [data.across[i], data.up[entry]],
  };
  let scales, marks;

  function draw() {
    const rows = data.shuffled !== "partners";
    scales = axes(picture, data.acrossRange, rows ? [0, 2] : data.upRange, { lines: 14, markedY: !rows });
    if (data.shuffled === "groups") data.names.forEach((name, i) => add(picture, "text", { x: scales.left, y: scales.y(1.8 - i) }, name));
    if (data.shuffled === "signs") add(picture, "line", { x1: scales.x(0), x2: scales.x(0), y1: scales.y(0), y2: scales.y(2), stroke: GREY });
    const r = scales.em / (n > 80 ? 5 : 3.2), calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    marks = data.across.map((_, i) => {
      const second = data.shuffled === "groups" && !arrangements[i], look = { class: "mark", fill: data.colours[+second], opacity: 0.8 };
      const mark = second ? add(picture, "path", { d: `M${-1.3 * r} 0L0 ${1.3 * r}L${1.3 * r} 0L0 ${-1.3 * r}Z`, ...look }) : add(picture, "circle", { r, ...look });
      mark.style.transition = calm ? "" : "transform .35s";
      return mark;
    });
    move();
  }

  function move() {
    marks.forEach((mark, i) => {
      const [across, up] = places[data.shuffled](i, arrangements[state.made * n + i]);
      mark.style.transform = `translate(${scales.x(across)}px, ${scales.y(up)}px)`;
    });
    const value = data.values[state.made], spelt = format(value, (high - low) / 200);
    status.textContent = state.made ? `Shuffle ${state.made.toLocaleString("en")} gives ${spelt}` : `The data give ${spelt}`;

    const made = data.values.slice(1, state.made + 1).filter((one) => one !== null), counts = new Array(BINS).fill(0);
    for (const one of made) counts[binOf(one)]++;
    const top = Math.max(5, ...counts), { x, y } = axes(histogram, data.valueRange, [0, top], { lines: 14, wholeY: true });
    const block = (bin, from, to, look) => add(histogram, "rect", {
      x: x(low + bin * binWidth), width: Math.max(1, x(low + binWidth) - x(low) - 1), y: y(to), height: Math.max(2, y(from) - y(to)), ...look,
    });
    counts.forEach((count, bin) => count && block(bin, 0, count, { fill: GREY, opacity: 0.6, "data-count": count }));
    if (state.made && value !== null) block(binOf(value), counts[binOf(value)] - 1, counts[binOf(value)], { fill: "currentColor" });
    add(histogram, "line", { x1: x(observed), x2: x(observed), y1: y(0), y2: y(top), stroke: data.colours[2], "stroke-width": 3 });
    const above = observed > (low + high) / 2, tie = 1e-10 * (high - low);
    add(histogram, "text", { x: x(observed) + (above ? -6 : 6), y: y(top) + scales.em / 2, "text-anchor": above ? "end" : "start" }, "The data");
    const beyond = made.filter((one) => (above ? one >= observed - tie : one <= observed + tie)).length;
    tally.textContent = !state.made ? "No shuffles yet" : `${beyond} of ${made.length.toLocaleString("en")} shuffles are this ${above ? "high or higher" : "low or lower"}`;
    for (const button of adders) button.disabled = state.made === most;
  }
  return keepDrawn(root, draw, stop);
}
