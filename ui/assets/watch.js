// Draws made one at a time: the weights, their statistic, and the histogram that it joins.
const BINS = 30;

function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Uint16Array(bytes.buffer);
}

export default function ({ data, parentElement }) {
  // A rerun for another reason, such as opening Share, must not lose the class's place.
  if (parentElement.blState?.key !== data.key) parentElement.blState = { key: data.key, made: 1, chosen: 0 };
  const state = parentElement.blState, root = freshRoot(parentElement), most = data.draws;
  const [low, high] = data.valueRange, binWidth = (high - low) / BINS;
  const binOf = (value) => (value === null ? -1 : Math.max(0, Math.min(BINS - 1, Math.floor((value - low) / binWidth))));

  const buttons = add(root, "div", { class: "row" });
  const more = (count) => { state.made = Math.min(most, state.made + count); state.chosen = state.made - 1; draw(); };
  const adders = [1, 10, 100, 1000].map((count) => {
    const button = add(buttons, "button", {}, `Draw ${count.toLocaleString("en")} more`);
    button.onclick = () => more(count);
    return button;
  });
  const advance = (first) => {
    if (first && state.made === most) state.made = 0;
    more(Math.ceil(state.made / 100));
    return state.made < most;
  };
  const stop = player(buttons, advance, () => Math.max(40, 900 / Math.sqrt(state.made)));
  add(buttons, "button", {}, "Start again").onclick = () => { stop(); state.made = 0; more(1); };

  const picker = add(add(root, "div", { class: "row" }), "label");
  const status = add(picker, "span", { class: "status" });
  const slider = add(picker, "input", { type: "range", min: 1, "aria-label": "Draw to show" });
  slider.oninput = () => { stop(); state.chosen = slider.value - 1; draw(); };

  const area = add(root, "div", { class: "panels" });
  const panels = data.methods.map((method) => {
    const box = add(area, "div", { "data-method": method.id });
    add(box, "h3", {}, method.title);
    add(box, "small", {}, method.about);
    const parts = { weights: add(box, "svg", { role: "img", class: "weights" }) };
    add(box, "small", { style: "text-align: center" }, data.column);
    parts.value = add(box, "p", { class: "value", style: "font-weight: 600; margin-top: .4rem" });
    parts.histogram = add(box, "svg", { role: "img", class: "histogram", style: "cursor: pointer" });
    add(box, "small", { style: "text-align: center" }, data.quantity);
    const unpacked = { packed: unpack(method.weights), fresh: unpack(method.fresh), bins: method.values.map(binOf) };
    return { ...method, ...parts, ...unpacked };
  });

  function drawWeights(panel) {
    const { x, y, em } = axes(panel.weights, data.pointRange, [0, data.tallest], { lines: 8.5, wholeY: true });
    const stem = (at, weight, hollow) => {
      const top = y(Math.min(weight, data.tallest)), pen = { stroke: panel.colour, "stroke-width": em / 9 };
      add(panel.weights, "line", { x1: x(at), x2: x(at), y1: y(0), y2: top, ...pen, "stroke-dasharray": hollow ? 3 : 0 });
      const fill = hollow ? "var(--st-background-color)" : panel.colour;
      add(panel.weights, "circle", { cx: x(at), cy: top, r: em / (hollow ? 4 : 6), fill, ...pen, "data-weight": weight });
    };
    data.positions.forEach((at, i) => {
      const level = y(data.counts[i]), weight = panel.packed[state.chosen * data.positions.length + i] * data.unit;
      add(panel.weights, "line", { x1: x(at) - 4, x2: x(at) + 4, y1: level, y2: level, stroke: GREY, "stroke-width": 2 });
      if (weight > 0) stem(at, weight, false);
    });
    const [from, to] = data.pointRange;
    for (let i = panel.starts[state.chosen]; i < panel.starts[state.chosen + 1]; i++)
      stem(from + (panel.fresh[2 * i] / 65535) * (to - from), panel.fresh[2 * i + 1] * data.unit, true);
    panel.weights.setAttribute("aria-label", `${panel.title}: the weights of draw ${state.chosen + 1} on the data`);
  }

  function drawHistogram(panel, counts, tallest) {
    const svg = panel.histogram, { x, y } = axes(svg, data.valueRange, [0, tallest], { wholeY: true });
    const block = (bin, from, to, look) => add(svg, "rect", {
      x: x(low + bin * binWidth), width: Math.max(1, x(low + binWidth) - x(low) - 1),
      y: y(to), height: Math.max(3, y(from) - y(to)), ...look,
    });
    counts.forEach((count, bin) => {
      if (!count) return;
      const bar = block(bin, 0, count, { fill: panel.colour, opacity: 0.6, "data-count": count });
      // Each click on a bar shows the next of the draws in it.
      bar.onclick = () => {
        const inBar = panel.bins.slice(0, state.made).flatMap((b, index) => (b === bin ? [index] : []));
        stop();
        state.chosen = inBar.find((index) => index > state.chosen) ?? inBar[0];
        draw();
      };
    });
    const bin = panel.bins[state.chosen], height = panel.bins.slice(0, state.chosen + 1).filter((b) => b === bin).length;
    if (bin >= 0) block(bin, height - 1, height, { fill: "currentColor", "pointer-events": "none" });
    svg.setAttribute("aria-label", `${panel.title}: histogram of the first ${state.made} draws`);
  }

  function draw() {
    const counts = panels.map((panel) => {
      const tally = new Array(BINS).fill(0);
      for (const bin of panel.bins.slice(0, state.made)) if (bin >= 0) tally[bin]++;
      return tally;
    });
    panels.forEach((panel, i) => {
      drawWeights(panel);
      drawHistogram(panel, counts[i], Math.max(5, ...counts.flat()));
      panel.value.textContent = `This draw gives ${format(panel.values[state.chosen], (high - low) / 200)}`;
    });
    slider.max = state.made;
    slider.value = state.chosen + 1;
    status.textContent = `Showing draw ${(state.chosen + 1).toLocaleString("en")} of ${state.made.toLocaleString("en")}`;
    for (const button of adders) button.disabled = state.made === most;
  }
  return keepDrawn(root, draw, stop);
}
