// What Plotly has no public way to tell or do. No other file touches its private fields.
// A later Plotly may drop any of them, so each function then returns nothing, and its callers do without.
(() => {
  const sceneOf = (plot, name) => plot._fullLayout?.[name]?._scene;
  const isLaidOut = (axis) => Number.isFinite(axis?._offset + axis?._length) && typeof axis.c2p === "function";

  (window.kcopula ??= {}).plotlyInternals = {
    // Where a trace's axes lie: the box that they span, and the pixels of their values.
    frameOf(plot, { xaxis = "x", yaxis = "y" } = {}) {
      const [across, up] = [xaxis, yaxis].map((id) => plot._fullLayout?.[`${id[0]}axis${id.slice(1)}`]);
      if (!isLaidOut(across) || !isLaidOut(up)) return null;
      return {
        box: [across._offset, up._offset, across._length, up._length],
        x: (value) => across._offset + across.c2p(value),
        y: (value) => up._offset + up.c2p(value),
      };
    },

    // The flat traces on the screen, with every default filled in, their elements, points and colour scales.
    drawnTraces: (plot) =>
      [...plot.querySelectorAll(".cartesianlayer :is(.hm, .contour, .trace)")].flatMap((node) => {
        const points = node.__data__;
        const trace = points?.[0]?.trace;
        return trace ? { trace, node, points, colours: plot._fullLayout?.[trace.coloraxis] } : [];
      }),

    // In pixels: what the margins leave, once the ticks, the titles and the legend have widened them.
    plotArea(plot) {
      const size = plot._fullLayout?._size;
      return size && { left: size.l, width: size.w, height: size.h };
    },

    // As it is at this moment, even while the scene glides.
    cameraOf: (plot, name) => sceneOf(plot, name)?.getCamera?.(),

    // Turns a scene without drawing its surfaces again. True if that was possible.
    setCamera(plot, name, camera, isThere) {
      const scene = sceneOf(plot, name);
      if (!scene?.setViewport) return false;
      plot.layout[name].camera = plot._fullLayout[name].camera = structuredClone(camera);
      if (!isThere) scene.setViewport(plot._fullLayout[name]);
      return true;
    },
  };
})();
