// Dash builds a redrawn part anew, which would shut a fold that the user has opened in it.
(() => {
  const opened = new Set();

  // The `toggle` event comes later than the click, and a redraw may get in between.
  addEventListener("click", ({ target }) => {
    const fold = target.closest?.("details.fold > summary")?.parentElement;
    if (fold) opened[fold.open ? "delete" : "add"](fold.id);
  });

  new MutationObserver(() => {
    for (const id of opened) {
      const fold = document.getElementById(id);
      if (fold && !fold.open) fold.open = true;
    }
  }).observe(document.body, { childList: true, subtree: true });
})();
