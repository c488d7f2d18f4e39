// Draws a chart in place. Streamlit's own element builds each new figure from nothing, which takes three times as long.

// Charts take turns, with a frame between them, so that the main one doesn't wait to be seen with the rest.
function inTurn(work) {
  const turn = (window.blTurn ?? Promise.resolve()).then(work).catch(console.error);
  window.blTurn = turn.then(() => new Promise((done) => { requestAnimationFrame(() => setTimeout(done)); setTimeout(done, 100); }));
}

function themed(layout, node) {
  const style = getComputedStyle(node), paper = style.getPropertyValue("--st-background-color");
  // The margins make room for every tick label, so Plotly needn't measure each again to hide it.
  const axis = { gridcolor: "#84848433", tickcolor: GREY, ticklabeloverflow: "allow" };
  const hoverlabel = { bgcolor: paper, bordercolor: GREY, font: { color: style.color } };
  const modebar = { bgcolor: "rgba(0,0,0,0)", color: GREY, activecolor: style.color };
  const font = { color: style.color, family: style.fontFamily };
  const template = { layout: { font, xaxis: { ...axis, showgrid: false }, yaxis: axis, hoverlabel, modebar } };
  return { ...layout, template, paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)", width: node.clientWidth, height: node.clientHeight };
}

// At each redraw Plotly searches every trace's schema for arrays. A third of it is the colour bar, which no chart has.
function skipColourBars(node) {
  for (const trace of node._fullData ?? []) {
    const marker = trace._module?.attributes?.marker;
    if (marker?.colorbar) Reflect.defineProperty(marker, "colorbar", { enumerable: false });
  }
}

function heightOf(node, { height, main }) {
  if (!main || innerWidth <= 640) return height;
  const top = node.getBoundingClientRect().top + document.querySelector("[data-testid=stMain]").scrollTop;
  return Math.round(Math.max(0.62 * height, Math.min(height, innerHeight - top - 4)));
}

function offerPlay(parent, playable, ask) {
  if (!playable) return parent.querySelector(".bl-play")?.remove();
  const button = parent.querySelector(".bl-play") ?? add(parent, "button", { class: "bl-play" }, "Play");
  button.title = "Watch this figure move as a setting changes";
  button.onclick = () => ask("reply", Date.now());
}

// The main figure also comes ahead of its page: see runtime/express.py. Of the two copies, the higher number wins.
function askAhead(node) {
  if (!node.express || node.asking) return;
  const { path, chart, number: known } = node.express, request = (node.asking = new XMLHttpRequest());
  request.onloadend = () => {
    node.asking = null;
    const [number, name, figure] = request.responseText.split("\n");
    if (request.status !== 200 || name !== chart || node.express?.path !== path || +number <= node.express.number) return;
    node.express = { path, chart, number: +number };
    node.wanted = figure;
    node.redraw();
  };
  request.open("GET", `${path}/${known}`);
  request.send();
}

export default function ({ data, parentElement, setTriggerValue }) {
  if (!data.figure) return void loadPlotly(data.library).catch(console.error);
  offerPlay(parentElement, data.playable, setTriggerValue);
  const node = parentElement.querySelector(".bl-chart") ?? add(parentElement, "div", { class: "bl-chart", role: "img" });
  node.setAttribute("aria-label", data.alt);
  node.fit = () => { node.style.height = `${heightOf(node, data)}px`; };
  node.fit();
  const { express } = data;
  if (!(express && express.path === node.express?.path && express.number < node.express.number)) {
    node.express = express;
    node.wanted = data.figure;
  }

  const state = () => `${node.clientWidth} ${node.clientHeight} ${getComputedStyle(node).color} ${node.wanted}`;
  const draw = () => inTurn(async () => {
    const Plotly = await loadPlotly(data.library);
    if (node.isConnected) node.fit();
    if (!node.isConnected || !node.clientWidth || node.drawn === state()) return;
    node.drawn = state();
    const figure = JSON.parse(node.wanted);
    const config = { displaylogo: false, showTips: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]] };
    await Plotly.react(node, figure.data, themed(figure.layout, node), config);
    skipColourBars(node);
    node.shown = node.drawn.endsWith(node.wanted) ? node.wanted : null;
  });
  node.redraw = draw;
  draw();

  if (!node.watchers) {
    const listening = new AbortController(), options = { capture: true, signal: listening.signal };
    for (const action of ["keydown", "pointerup"]) document.addEventListener(action, () => askAhead(node), options);
    node.watchers = [new ResizeObserver(draw), new MutationObserver(draw), { disconnect: () => listening.abort() }];
    node.watchers[0].observe(node);
    node.watchers[0].observe(document.querySelector(".st-key-top"));
    node.watchers[1].observe(document.querySelector(".stApp"), { attributeFilter: ["class"] }); // a change of theme
  }
  return () => setTimeout(() => {
    if (node.isConnected) return;
    node.watchers.forEach((watcher) => watcher.disconnect());
    window.Plotly?.purge(node);
  });
}
