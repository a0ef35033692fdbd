// Which folds are open. See `fold` and `secondary` in kcopula_app/ui/components/.
(() => {
  const phone = matchMedia("(max-width: 640px)");
  const chosen = new Map(); // by id: whether the user left that fold open
  const met = new WeakSet();

  // The `toggle` event comes later than the click, and a redraw may get in between.
  addEventListener("click", ({ target }) => {
    const fold = target.closest?.("details[id] > summary")?.parentElement;
    if (fold) chosen.set(fold.id, !fold.open);
  });

  // Dash builds a redrawn part anew, which would shut a fold that the user has opened in it.
  // Settings that are not at their defaults show too, except where they would push the answer off a phone.
  new MutationObserver(() => {
    for (const fold of document.querySelectorAll("details[id]")) {
      if (met.has(fold)) continue;
      met.add(fold);
      const hasChanges = !phone.matches && fold.matches(".secondary:has(.changed)");
      if (chosen.get(fold.id) || hasChanges) fold.open = true;
    }
  }).observe(document.body, { childList: true, subtree: true });

  ((window.kcopula ??= {}).actions ??= {}).reveal = (button) => {
    const control = document.getElementById(button.dataset.control);
    for (let fold = control.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    control.focus();
    control.select?.();
  };
})();
