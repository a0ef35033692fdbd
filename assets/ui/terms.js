// Shows a term's meaning while it has the focus. See kcopula_app/ui/components/terms.py.
(() => {
  const EDGE = 8;
  const note = Object.assign(document.createElement("div"), { id: "meaning", role: "tooltip", hidden: true });
  document.body.append(note);

  function place() {
    const term = document.activeElement;
    note.hidden = !term?.matches("dfn[title]");
    if (note.hidden) return;
    note.textContent = term.title;
    const { left, top, bottom } = term.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    const fitsBelow = bottom + EDGE + note.offsetHeight < clientHeight;
    note.style.left = `${Math.max(EDGE, Math.min(left, clientWidth - note.offsetWidth - EDGE))}px`;
    note.style.top = `${fitsBelow ? bottom + EDGE : top - EDGE - note.offsetHeight}px`;
  }

  addEventListener("focusin", place);
  addEventListener("focusout", () => (note.hidden = true));
  addEventListener("keydown", ({ key }) => key === "Escape" && (note.hidden = true));
  addEventListener("scroll", () => note.hidden || place());
  // A term that is redrawn loses the focus without an event.
  new MutationObserver(() => {
    if (!note.hidden && !document.activeElement?.matches("dfn")) note.hidden = true;
  }).observe(document.body, { childList: true, subtree: true });
})();
