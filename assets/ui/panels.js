// The 3D scenes of kcopula_app/ui/charts/panels.py turn together, and free their WebGL contexts when removed.
(() => {
  const scenesOf = (plot) => Object.keys(plot.layout).filter((key) => /^scene\d*$/.test(key));
  const cameras = new WeakMap();
  const STILL_FRAMES = 20;

  // Plotly.relayout would draw every surface again. Moving the cameras alone keeps up with a drag.
  function turnAll(plot, camera, moved) {
    cameras.set(plot, camera);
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
      const isStill = JSON.stringify(camera) === JSON.stringify(cameras.get(plot));
      if (!isStill) turnAll(plot, camera, moved);
      frame = requestAnimationFrame(() => track(moved, isStill ? stillFrames + 1 : 0));
    };
    const follow = (change) => {
      const moved = Object.keys(change).find((key) => key.endsWith(".camera"))?.split(".")[0];
      if (!moved) return;
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => track(moved, 0));
    };
    cameras.set(plot, null);
    plot.on("plotly_relayouting", follow);
    plot.on("plotly_relayout", follow);
    plot.on("plotly_afterplot", () => cameras.get(plot) && turnAll(plot, cameras.get(plot)));
  }

  // A browser allows 16 contexts, and Plotly leaves those of removed scenes to the garbage collector.
  const canvases = new Set();
  new MutationObserver(() => {
    for (const canvas of document.querySelectorAll(".gl-container > [id^=scene] canvas")) {
      canvases.add(canvas);
      const plot = canvas.closest(".js-plotly-plot");
      if (plot.on && !cameras.has(plot)) link(plot);
    }
    for (const canvas of canvases) {
      if (canvas.isConnected) continue;
      canvases.delete(canvas);
      canvas.getContext("webgl")?.getExtension("WEBGL_lose_context")?.loseContext();
    }
  }).observe(document.body, { childList: true, subtree: true });
})();
