// Play and a scrubber over the main figure. The server is asked once for a sweep's frames, and never for one frame.
const GLIDE = 330, STEP = 900; // milliseconds a frame: gliding, and stepping for those who prefer reduced motion

function makePlayer(parent, data, reply) {
  parent.querySelector(".anchor")?.remove();
  const anchor = add(parent, "div", { class: "anchor" }), root = add(anchor, "div", { class: "root" });
  add(anchor, "style", {}, data.style);
  const chart = document.querySelector(`.st-key-chart-${data.chart}`), start = chart.querySelector(".bl-play");
  const stage = add(root, "div", { class: "stage waiting", role: "group", "aria-label": "Animation" });
  const bar = add(stage, "div", { class: "bar" }), toggle = add(bar, "button", { class: "toggle" }, "Play");
  const choices = data.sweeps.length < 2 ? [] : data.sweeps.map((one) => add(bar, "button", { title: one.title }, `Sweep ${one.symbol}`));
  const slider = add(bar, "input", { type: "range", min: 0, value: 0, list: "on-page", disabled: "" });
  const mark = add(add(bar, "datalist", { id: "on-page" }), "option");
  const close = add(bar, "button", {}, "Close");
  const status = add(stage, "p", { class: "status" }), shown = add(status, "b"), remark = add(status, "span");
  const svg = add(stage, "svg", { role: "img" }), caption = add(stage, "small");

  const reduced = matchMedia("(prefers-reduced-motion: reduce)"), films = {};
  const player = { key: data.key, anchor, reply };
  let sweep = data.sweeps[0], film = null, show = null, at = 0, labelled = null, request = null, size = "", heavy = false;
  const named = (value) => `${sweep.symbol} = ${value.toLocaleString("en", { maximumSignificantDigits: 10 })}`;

  function label(frame) {
    const value = named(film.values[frame]);
    const page = film.partial ? "uses all the rows" : `is for ${named(sweep.onPage)}`;
    slider.value = labelled = frame;
    slider.setAttribute("aria-valuetext", value);
    shown.textContent = `Showing ${value}`;
    remark.textContent = ` ${film.remarks[frame]} The answer above ${page}.`;
    const limits = film.rows.map((row) => `${row.title} ${row.frames[frame]?.words ?? "none"}`).join("; ");
    svg.setAttribute("aria-label", `${film.x.title}, at ${value}. ${film.remarks[frame]} ${limits}`);
  }

  function draw() {
    show(at);
    if (Math.round(at) !== labelled) label(Math.round(at));
  }

  // At rest it always shows a frame that was computed, and never a blend of two.
  function pause() {
    cancelAnimationFrame(request);
    request = null;
    toggle.textContent = "Play";
    toggle.classList.remove("playing");
    at = Math.round(at);
    if (film) draw();
  }

  function play() {
    const last = film.values.length - 1;
    let place = at >= last ? 0 : at, then = null;
    const tick = (now) => {
      place = Math.min(last, place + Math.min(now - (then ?? now), 250) / (reduced.matches ? STEP : GLIDE));
      [then, at] = [now, reduced.matches ? Math.floor(place) : place];
      draw();
      if (place < last && root.isConnected) request = requestAnimationFrame(tick);
      else pause();
    };
    toggle.textContent = "Pause";
    toggle.classList.add("playing");
    request = requestAnimationFrame(tick);
  }

  function layOut() {
    // The words keep the room of their longest frame, so that the picture never shifts.
    status.style.minHeight = "";
    status.style.minHeight = `${Math.max(...film.values.map((_, frame) => (label(frame), status.offsetHeight)))}px`;
    show = sweepPicture(svg, film);
    draw();
  }

  function open(chosen, goAhead = false) {
    pause();
    [sweep, film, at, heavy] = [chosen, films[chosen.symbol] ?? null, 0, false];
    stage.classList.toggle("waiting", !film);
    choices.forEach((button, i) => button.setAttribute("aria-pressed", data.sweeps[i] === sweep));
    slider.setAttribute("aria-label", sweep.title);
    slider.disabled = !film;
    if (!film) {
      svg.replaceChildren();
      slider.value = 0;
      [shown.textContent, remark.textContent, caption.textContent] = ["Preparing the frames…", "", ""];
      return player.reply({ symbol: sweep.symbol, goAhead, at: Date.now() });
    }
    slider.max = film.values.length - 1;
    mark.value = film.values.indexOf(sweep.onPage);
    caption.textContent = `${sweep.about} ${film.caption}`;
    layOut();
    if (!reduced.matches) play();
  }

  player.receive = ({ symbol, frames, wait, problem }) => {
    if (frames) films[symbol] ??= JSON.parse(frames);
    if (!anchor.isConnected || film || symbol !== sweep.symbol) return;
    if (frames) return open(sweep);
    [shown.textContent, remark.textContent] = wait ? [wait, ""] : ["Can't play this.", ` ${problem}`];
    if ((heavy = Boolean(wait))) toggle.textContent = "Go ahead";
  };

  // Over the chart and any beside it. On a phone those stand below, and stay in view.
  const watcher = new ResizeObserver(() => player.place());
  player.place = () => {
    if (!root.isConnected) return watcher.disconnect();
    const row = chart.closest("[data-testid=stHorizontalBlock]") ?? chart;
    const own = anchor.getBoundingClientRect(), across = row.getBoundingClientRect(), down = chart.getBoundingClientRect();
    const beside = innerWidth > 640 ? [...row.querySelectorAll(".bl-chart")] : [];
    const height = Math.max(down.height, ...beside.map((one) => one.offsetHeight));
    root.style.cssText = `left: ${across.left - own.left}px; top: ${down.top - own.top}px; width: ${across.width}px; height: ${height}px`;
    if (size !== (size = `${across.width} ${height}`) && film) layOut();
  };
  for (const part of document.querySelectorAll(`.st-key-page, .st-key-chart-${data.chart}`)) watcher.observe(part);

  player.end = () => { pause(); watcher.disconnect(); start.style.visibility = ""; };
  const leave = () => { player.end(); anchor.remove(); start.focus(); player.reply({ closed: Date.now() }); };
  toggle.onclick = () => (request ? pause() : film ? play() : open(sweep, heavy));
  choices.forEach((button, i) => { button.onclick = () => open(data.sweeps[i]); });
  slider.oninput = () => { at = Number(slider.value); pause(); };
  close.onclick = leave;
  stage.onkeydown = (event) => { if (event.key === "Escape") leave(); };
  player.place();
  // Not if the visitor has moved on to another control since pressing Play.
  if ([start, document.body].includes(document.activeElement)) toggle.focus({ preventScroll: true });
  start.style.visibility = "hidden";
  setTimeout(() => film || open(sweep));
  return player;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const reply = (value) => setTriggerValue("reply", value);
  if (parentElement.blPlayer?.key !== data.key) parentElement.blPlayer = makePlayer(parentElement, data, reply);
  const player = parentElement.blPlayer;
  player.reply = reply;
  player.receive(data.sent);
  return () => setTimeout(() => player.anchor.isConnected || player.end());
}
