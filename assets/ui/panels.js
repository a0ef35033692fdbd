// The browser's half of kcopula_app/ui/charts/panels.py. Its 3D scenes turn together, suit the screen's
// pixels, and free their WebGL contexts when removed.
(() => {
  const scenesOf = (plot) => Object.keys(plot.layout).filter((key) => /^scene\d*$/.test(key));
  const linked = new WeakSet();
  // It outlives a plot, since a message can take the plot's place for a while.
  let chosenCamera = null;
  const STILL_FRAMES = 20;
  const internals = () => window.kcopula.plotlyInternals;
  const isAt = (camera, { eye }) => ["x", "y", "z"].every((axis) => Math.abs(camera?.eye?.[axis] - eye[axis]) < 1e-6);

  // Moving the cameras alone keeps up with a drag. Plotly.relayout draws every surface again, so it comes second.
  function turnAll(plot, camera, moved) {
    chosenCamera = camera;
    const unturned = scenesOf(plot).filter((name) => !internals().setCamera(plot, name, camera, name === moved));
    const behind = unturned.filter((name) => !isAt(plot.layout[name].camera, camera));
    if (behind.length) Plotly.relayout(plot, Object.fromEntries(behind.map((name) => [`${name}.camera`, structuredClone(camera)])));
  }

  function link(plot) {
    // A scene glides to its new place after the event, so it is followed until it stands still.
    let frame = 0;
    const track = (moved, stillFrames) => {
      const camera = plot.isConnected && internals().cameraOf(plot, moved);
      if (!camera || stillFrames === STILL_FRAMES) return;
      const isStill = JSON.stringify(camera) === JSON.stringify(chosenCamera);
      if (!isStill) turnAll(plot, camera, moved);
      frame = requestAnimationFrame(() => track(moved, isStill ? stillFrames + 1 : 0));
    };
    const follow = (change, hasEnded) => {
      const moved = Object.keys(change).find((key) => key.endsWith(".camera"))?.split(".")[0];
      if (!moved) return;
      cancelAnimationFrame(frame);
      if (internals().cameraOf(plot, moved)) frame = requestAnimationFrame(() => track(moved, 0));
      else if (hasEnded) turnAll(plot, change[`${moved}.camera`], moved);
    };
    const restore = () => chosenCamera && turnAll(plot, chosenCamera);
    linked.add(plot);
    restore();
    plot.on("plotly_relayouting", (change) => follow(change, false));
    plot.on("plotly_relayout", (change) => follow(change, true));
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
