// The browser's half of kcopula_app/ui/charts/panels.py. Its 3D scenes turn together, suit the screen's
// pixels, and free their WebGL contexts when removed.
(() => {
  const scenesOf = (plot) => Object.keys(plot.layout).filter((key) => /^scene\d*$/.test(key));
  const linked = new WeakSet();
  // It outlives a plot, since a message can take the plot's place for a while.
  let chosenCamera = null;
  const STILL_FRAMES = 20;

  // Plotly.relayout would draw every surface again. Moving the cameras alone keeps up with a drag.
  function turnAll(plot, camera, moved) {
    chosenCamera = camera;
    for (const name of scenesOf(plot)) {
      plot.layout[name].camera = plot._fullLayout[name].camera = structuredClone(camera);
      if (name !== moved) plot._fullLayout[name]._scene?.setViewport(plot._fullLayout[name]);
    }
  }

  function link(plot) {
    // A scene glides to its new place after the event, so it is followed until it stands still.
    let frame = 0;
    const track = (moved, stillFrames) => {
      const camera = plot.isConnected && plot._fullLayout?.[moved]?._scene?.getCamera();
      if (!camera || stillFrames === STILL_FRAMES) return;
      const isStill = JSON.stringify(camera) === JSON.stringify(chosenCamera);
      if (!isStill) turnAll(plot, camera, moved);
      frame = requestAnimationFrame(() => track(moved, isStill ? stillFrames + 1 : 0));
    };
    const follow = (change) => {
      const moved = Object.keys(change).find((key) => key.endsWith(".camera"))?.split(".")[0];
      if (!moved) return;
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => track(moved, 0));
    };
    const restore = () => chosenCamera && turnAll(plot, chosenCamera);
    linked.add(plot);
    restore();
    plot.on("plotly_relayouting", follow);
    plot.on("plotly_relayout", follow);
    plot.on("plotly_afterplot", restore);
  }

  // Plotly draws four pixels for each one of an ordinary screen, which is slow without a graphics card.
  // The server does not know the screen, and a lower default would blur saved images too.
  function atScreenResolution(figure) {
    const plotGlPixelRatio = Math.min(Math.max(devicePixelRatio, 1), 2);
    return figure?.layout?.scene ? { ...figure, config: { ...figure.config, plotGlPixelRatio } } : figure;
  }

  // Plotly keeps parts of a colour bar that turns with a phone, and shrinks the panels to make room for them.
  function dropTurnedColourBar(plot, figure) {
    const isFlat = (layout) => layout?.coloraxis?.colorbar?.orientation === "h";
    if (figure?.layout && isFlat(plot.layout) !== isFlat(figure.layout)) plot.querySelector?.(".cbcoloraxis")?.remove();
  }

  // Dash draws with Plotly.react, and loads Plotly only when the first chart needs it.
  function prepareEachDrawing() {
    if (!window.Plotly) return;
    document.removeEventListener("load", prepareEachDrawing, true);
    const { react } = Plotly;
    Plotly.react = (plot, figure, ...rest) => {
      dropTurnedColourBar(plot, figure);
      return react(plot, atScreenResolution(figure), ...rest);
    };
  }
  document.addEventListener("load", prepareEachDrawing, true);

  // A browser allows 16 contexts, and Plotly leaves those of removed scenes to the garbage collector.
  const canvases = new Set();
  new MutationObserver(() => {
    for (const canvas of document.querySelectorAll(".gl-container > [id^=scene] canvas")) {
      canvases.add(canvas);
      const plot = canvas.closest(".js-plotly-plot");
      if (plot.on && !linked.has(plot)) link(plot);
    }
    for (const canvas of canvases) {
      if (canvas.isConnected) continue;
      canvases.delete(canvas);
      canvas.getContext("webgl")?.getExtension("WEBGL_lose_context")?.loseContext();
    }
  }).observe(document.body, { childList: true, subtree: true });
})();
