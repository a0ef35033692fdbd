// This tab's id and those of the other open tabs, for kcopula_app/server/jobs/tabs.py. They all share one cookie.
(() => {
  const PREFIX = "open-tab:";
  const BEAT_MS = 20_000;
  // A tab counts as closed after this long without a heartbeat. In the background it may beat only once a minute.
  const SILENCE_MS = 300_000;

  // crypto.randomUUID does not exist on a class server that is reached over plain HTTP.
  function newId() {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  // A reload keeps the id, which leave() has released. A duplicated tab finds it still taken, and needs a new
  // one. So would a tab that the browser discarded to save memory, but there the id is its own.
  const stored = JSON.parse(sessionStorage.getItem("tab"));
  const id = stored && (!stored.taken || document.wasDiscarded) ? stored.id : newId();
  const beat = () => localStorage.setItem(PREFIX + id, Date.now());
  let beating;

  function arrive() {
    sessionStorage.setItem("tab", JSON.stringify({ id, taken: true }));
    clearInterval(beating);
    beating = setInterval(beat, BEAT_MS);
    beat();
  }

  function leave() {
    sessionStorage.setItem("tab", JSON.stringify({ id, taken: false }));
    clearInterval(beating);
    localStorage.removeItem(PREFIX + id);
  }

  function openTabs() {
    beat();
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    const silent = keys.filter((key) => Date.now() - localStorage.getItem(key) > SILENCE_MS);
    for (const key of silent) localStorage.removeItem(key);
    return keys.filter((key) => !silent.includes(key)).map((key) => key.slice(PREFIX.length));
  }

  Object.assign((window.kcopula ??= {}), { tab: () => id, openTabs });
  addEventListener("pageshow", arrive);
  addEventListener("pagehide", leave);
  arrive();
})();
