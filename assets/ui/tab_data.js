// What the tabs of one browser tell each other about their data, by way of localStorage.
(() => {
  const dash = (window.dash_clientside ??= {});
  const kcopula = (window.kcopula ??= {});
  const read = (storage, key) => JSON.parse(storage.getItem(key));
  const write = (storage, key, value) => storage.setItem(key, JSON.stringify(value));
  const isUpload = (reference) => reference?.data === "upload";

  // Each tab lists the uploads that it uses. kcopula_app/datasets/ledger.py deletes those that none lists.
  const USES = "uses:";
  const MOST_CLOSED_TABS = 12; // their lists are kept, since they may be reopened or only asleep
  const usesKeys = () => Object.keys(localStorage).filter((key) => key.startsWith(USES));

  function noteUses(reference = read(sessionStorage, "dataset")) {
    const items = [...(read(sessionStorage, "data-choices")?.uses ?? [])];
    if (isUpload(reference)) items.push(`dataset/${reference.id}`);
    if (items.length) write(localStorage, USES + kcopula.tab(), { items, time: Date.now() });
    else localStorage.removeItem(USES + kcopula.tab());
  }

  function usesOfOtherTabs() {
    const open = kcopula.openTabs().map((tab) => USES + tab);
    const closed = usesKeys().filter((key) => !open.includes(key));
    closed.sort((a, b) => read(localStorage, b).time - read(localStorage, a).time);
    for (const key of closed.slice(MOST_CLOSED_TABS)) localStorage.removeItem(key);
    const others = usesKeys().filter((key) => key !== USES + kcopula.tab());
    return [...new Set(others.flatMap((key) => read(localStorage, key).items))];
  }

  // "Forget my data" writes a mark to localStorage. A tab that finds a new mark there drops its uploads.
  const FORGOTTEN = "forgotten";

  function dropForgotten() {
    const mark = localStorage.getItem(FORGOTTEN);
    if (mark === null || mark === sessionStorage.getItem(FORGOTTEN)) return;
    sessionStorage.setItem(FORGOTTEN, mark);
    sessionStorage.removeItem("data-choices");
    const reference = read(sessionStorage, "dataset");
    const left = isUpload(reference) ? null : reference;
    if (left === null) sessionStorage.removeItem("dataset");
    noteUses();
    if (!document.getElementById("shell")) return;
    // Set even data that stay, such as an example: job panels then ask again, and find their results gone.
    dash.set_props("dataset", { data: left && { ...left } });
    dash.set_props("app-notice", { children: null });
    dispatchEvent(new Event("kcopula-forgotten"));
  }

  function forgetInEveryTab() {
    for (const key of ["handover", ...usesKeys()]) localStorage.removeItem(key);
    localStorage.setItem(FORGOTTEN, `${Date.now()} ${kcopula.tab()}`);
    dropForgotten();
  }

  // Each tab has its own data, but a new tab starts with those of the tab that was just left.
  const HANDOVER_MS = 60_000;

  function offerData() {
    dropForgotten();
    write(localStorage, "handover", { dataset: sessionStorage.getItem("dataset"), time: Date.now() });
  }

  dropForgotten();
  const offer = read(localStorage, "handover");
  if (offer?.dataset && Date.now() - offer.time < HANDOVER_MS && !sessionStorage.getItem("dataset")) {
    sessionStorage.setItem("dataset", offer.dataset);
  }

  for (const type of ["blur", "pointerdown"]) addEventListener(type, offerData);
  for (const type of ["storage", "pageshow", "visibilitychange"]) addEventListener(type, dropForgotten);
  dash.tabs = {
    noteData(reference) {
      noteUses(reference);
      kcopula.reportLostChange();
    },
  };
  Object.assign(kcopula, { offerData, noteUses, usesOfOtherTabs, forgetInEveryTab });
})();
