// The observations arrive one by one, and the posterior moves from the prior guess to the data.
export default function ({ data, parentElement }) {
  if (parentElement.blState?.key !== data.key) parentElement.blState = { key: data.key, step: 0 };
  const state = parentElement.blState, root = freshRoot(parentElement), last = data.sizes.length - 1;

  const controls = add(root, "div", { class: "row" });
  const advance = (first) => {
    state.step = first && state.step === last ? 0 : state.step + 1;
    draw();
    return state.step < last;
  };
  const stop = player(controls, advance, () => Math.max(120, 900 / Math.sqrt(state.step + 1)));
  const slider = add(add(controls, "label", {}, "Observations"), "input", { type: "range", min: 0, max: last });
  slider.oninput = () => { stop(); state.step = Number(slider.value); draw(); };
  const status = add(root, "p", { class: "status", style: "font-weight: 600" });

  const area = add(root, "div", { class: "panels" });
  const panel = (title, about, axis) => {
    const box = add(area, "div");
    add(box, "h3", {}, title);
    add(box, "small", {}, about);
    const svg = add(box, "svg", { role: "img", "aria-label": `${title}. ${about}` });
    add(box, "small", { style: "text-align: center" }, axis);
    return svg;
  };
  const curves = panel("Share of the population up to each value", "Dashed: F0. Grey: the data so far. Blue: the posterior.", data.column);
  const funnel = panel(data.quantity, `The posterior median and ${data.level} interval.`, "Observations so far");

  const trace = (scale, xs, ys) => xs.map((x, i) => `${scale.x(x)},${scale.y(ys[i])}`);
  const line = (svg, scale, xs, ys, pen) =>
    add(svg, "polyline", { points: trace(scale, xs, ys).join(" "), fill: "none", "stroke-width": scale.em / 7, ...pen });
  const band = (svg, scale, xs, lows, highs) => add(svg, "polygon", {
    points: [...trace(scale, xs, highs), ...trace(scale, xs, lows).reverse()].join(" "), fill: data.colour, opacity: 0.25,
  });

  function draw() {
    const k = state.step, n = data.sizes[k], grid = data.grid;
    let scale = axes(curves, [grid[0], grid.at(-1)], [0, 1], { lines: 17 });
    band(curves, scale, grid, data.low[k], data.high[k]);
    line(curves, scale, grid, data.guess, { stroke: "currentColor", "stroke-dasharray": "6 5", opacity: 0.7 });
    if (n) line(curves, scale, grid, data.empirical[k], { stroke: GREY });
    line(curves, scale, grid, data.mean[k], { stroke: data.colour, class: "posterior" });

    scale = axes(funnel, [0, data.sizes[last]], data.valueRange, { lines: 17 });
    const known = data.sizes.flatMap((_, i) => (i <= k && data.summaries[i].every(Number.isFinite) ? [i] : []));
    const sizes = known.map((i) => data.sizes[i]), part = (j) => known.map((i) => data.summaries[i][j]);
    band(funnel, scale, sizes, part(0), part(2));
    line(funnel, scale, sizes, part(1), { stroke: data.colour });
    if (known.at(-1) === k) {
      line(funnel, scale, [n, n], [data.summaries[k][0], data.summaries[k][2]], { stroke: data.colour });
      add(funnel, "circle", { cx: scale.x(n), cy: scale.y(data.summaries[k][1]), r: scale.em / 4, fill: data.colour });
    }
    slider.value = k;
    const share = format((100 * data.a) / (data.a + n), data.a / (data.a + n) < 0.01 ? 0.01 : 1);
    status.textContent = `After ${n.toLocaleString("en")} observation${n === 1 ? "" : "s"} the prior carries ${share}% of the weight.`;
  }
  return keepDrawn(root, draw, stop);
}
