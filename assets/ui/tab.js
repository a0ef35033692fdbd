// Which tab this is, and which others are open. The cookie tells only browsers apart.
(() => {
  const PREFIX = "open-tab:";
  const BEAT_MS = 20_000;
  // A tab that crashed never says goodbye. One in the background may beat only once a minute.
  const SILENCE_MS = 300_000;

  // crypto.randomUUID does not exist on a class server that is reached over plain HTTP.
  function newId() {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  // A duplicated tab starts with a copy of sessionStorage, in which the id is still marked as taken.
  // So does a tab that the browser unloaded to save memory, but there the id is its own.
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
