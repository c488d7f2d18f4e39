// Keeps the visitor's work in the browser, and brings it back to a new session. The server's half is runtime/keeper.py.
// The state is on the window, which outlasts this part, a page switch and a lost connection.
const state = (window.blKeeper ??= { queue: Promise.resolve(), path: null, work: null, awaited: 0, offers: [], trouble: false });

const inOrder = (task) => { state.queue = state.queue.then(task).catch(console.error).then(draw); };

// `asked` is for recent work that the visitor chose. A file that can't be sent is one that the server will ask for.
async function send(work, asked = false) {
  const { path, replies } = state.data, { signal } = state.transfers;
  state.awaited = replies + 1;
  for (const key of work?.files ?? []) {
    try {
      const content = state.unstored?.get(key) ?? await storedFile(key);
      if (content) await fetch(path + key, { method: "PUT", body: new Blob([content]), signal });
    } catch { /* storage is off, or the server has gone again */ }
  }
  if (path === state.path) state.reply("reply", { manifest: work?.manifest, place: work?.place, asked });
}

// A reload or a new connection gets the tab's work back. Any other arrival is only offered it, but keeps its lesson.
async function greet({ arrival, waiting, work, days }) {
  const mine = state.work ?? tabWork(days);
  const recent = await recentWork(days).catch(() => []);
  const returning = mine?.place === arrival;
  state.awaited = 0;
  state.offers = returning && work ? [] : recent.slice(0, 3);
  if (waiting || ((returning || mine?.drafts) && mine.manifest !== work?.manifest)) await send(mine);
}

async function keep({ work, path }) {
  state.work = { ...work, version: VERSION, time: Date.now() };
  let kept = setTabWork(state.work);
  if (work.label || work.files.length) {
    // What the browser refuses to store stays in the page, which is enough for a lost connection.
    const contents = new Map([...(state.unstored ?? [])].filter(([key]) => work.files.includes(key)));
    for (const key of await lackingFiles(work).catch(() => work.files)) {
      if (contents.has(key)) continue;
      const answer = await fetch(path + key, { signal: state.transfers.signal }).catch(() => null);
      const content = answer?.ok && await answer.arrayBuffer().catch(() => null);
      if (!content) return; // the data have changed again, or the server has gone
      contents.set(key, content);
    }
    const stored = await storeWork(state.work, contents).then(() => true, () => false);
    state.unstored = stored ? null : contents;
    kept &&= stored;
    state.offers = [];
  }
  state.trouble = !kept && work.files.length ? work.files.join() : false;
}

function ago(time) {
  const minutes = Math.round((Date.now() - time) / 6e4);
  const [count, unit] = minutes < 90 ? [minutes, "minute"] : minutes < 2880 ? [minutes / 60, "hour"] : [minutes / 1440, "day"];
  return minutes < 1 ? "just now" : new Intl.RelativeTimeFormat("en").format(-Math.round(count), unit);
}

function draw() {
  const { parent } = state, offers = state.data.waiting ? [] : state.offers;
  const trouble = state.trouble !== state.dismissed && state.trouble;
  const wanted = JSON.stringify([trouble, offers.map((work) => work.time)]);
  if (parent.blDrawn === wanted) return;
  parent.blDrawn = wanted;
  parent.querySelector(".bl-kept")?.remove();
  if (!trouble && !offers.length) return;
  const line = add(parent, "div", { class: "bl-kept", role: trouble ? "alert" : "status" });
  const button = (words, act) => {
    add(line, "button", { type: "button" }, words).onclick = () => inOrder(() => { state.offers = []; return act(); });
  };
  if (trouble) {
    add(line, "span", {}, "This browser's storage is off or full, so a reload will lose your data. Save keeps them in a file.");
  } else {
    add(line, "span", {}, "Recent work in this browser:");
    for (const work of offers) button(`Continue ${work.label || "earlier work"}, ${ago(work.time)}`, () => send(work, true));
    button("Forget", forgetAll);
  }
  button("Close", () => { state.dismissed = trouble; });
}

// Streamlit waits for the visitor's next change before it starts a new session, and would then lose that change.
function runOnReconnecting() {
  const app = document.querySelector("[data-testid=stApp]"), watcher = new MutationObserver(() => {
    if (app.dataset.testConnectionState === "CONNECTED") state.reply("reply", Date.now());
  });
  if (app) watcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
  return watcher;
}

export default function ({ data, parentElement, setTriggerValue }) {
  Object.assign(state, { data, parent: parentElement, reply: setTriggerValue });
  state.watcher ??= runOnReconnecting();
  if (data.forgotten) {
    document.cookie = data.erasingCookie; // or the next user could open the links made here, and their data
    return inOrder(async () => { await forgetAll(); location.replace(location.pathname); });
  }
  if (data.path !== state.path) {
    state.path = data.path;
    state.transfers?.abort(); // one that hangs on a dead connection would hold up all that follows
    state.transfers = new AbortController();
    inOrder(() => greet(data));
  }
  // Until the server has taken up the reply, what it shows is not the visitor's work.
  inOrder(() => data.work && data === state.data && data.replies >= state.awaited && keep(data));
}
