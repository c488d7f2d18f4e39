// What the browser keeps. A work is {version, time, manifest, files, place, label, drafts}, where `files` lists keys.
// The tab's own work is in sessionStorage, which a duplicated tab copies. IndexedDB has the files, and recent work.
const VERSION = 1;
const TAB = "bootlab work";

const isCurrent = (work, days) => work?.version === VERSION && Date.now() - work.time < days * 864e5;

function tabWork(days) {
  try {
    const work = JSON.parse(sessionStorage.getItem(TAB));
    return isCurrent(work, days) ? work : null;
  } catch { return null; }
}

function setTabWork(work) {
  try {
    sessionStorage.removeItem(TAB); // if the new work doesn't fit, the old must not pass for it
    if (work) sessionStorage.setItem(TAB, JSON.stringify(work));
    return true;
  } catch { return false; }
}

const result = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

// All that `use` does happens, or none of it. It may await nothing but the two stores.
async function transact(use) {
  const opening = indexedDB.open("bootlab", VERSION);
  opening.onupgradeneeded = () => { for (const name of ["recent", "files"]) opening.result.createObjectStore(name); };
  const database = await result(opening);
  try {
    const transaction = database.transaction(["recent", "files"], "readwrite");
    const ended = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const used = (async () => use(transaction.objectStore("recent"), transaction.objectStore("files")))();
    used.catch(() => { try { transaction.abort(); } catch { /* it has ended already */ } });
    return (await Promise.all([used, ended]))[0];
  } finally { database.close(); }
}

// Deletes what has expired, and gives the rest, the latest first.
const recentWork = (days) => transact(async (recent, files) => {
  const [ids, works, keys] = await Promise.all([recent.getAllKeys(), recent.getAll(), files.getAllKeys()].map(result));
  const current = works.filter((work, i) => isCurrent(work, days) || !recent.delete(ids[i]));
  for (const key of keys) if (!current.some((work) => work.files.includes(key))) files.delete(key);
  return current.sort((a, b) => b.time - a.time);
});

const lackingFiles = (work) => transact(async (_, files) => {
  const held = await result(files.getAllKeys());
  return work.files.filter((key) => !held.includes(key));
});

// Work on the same files takes the place of the last, unless only one of them holds a lesson in the making.
const storeWork = (work, contents) => transact((recent, files) => {
  for (const [key, content] of contents) files.put(content, key);
  recent.put(work, work.files.join() + (work.drafts ? " lesson" : ""));
});

const storedFile = (key) => transact((_, files) => result(files.get(key)));

async function forgetAll() {
  setTabWork(null);
  await transact((recent, files) => { recent.clear(); files.clear(); }).catch(() => {});
}
