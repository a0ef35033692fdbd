// Draws the kernel at the pointer, on each estimator's picture. Its shape is a table from
// kcopula_core/kernel/footprint.py: for each axis and level, the fields of a Footprint,
// or those of an EllipseAxis if the kernel has a tilt.
(() => {
  const kcopula = (window.kcopula ??= {});
  const LEVELS = 101;
  const PEAK = 0.75; // of the uncorrected kernel
  const PROFILE_SHARE = 0.055; // of the square, for that peak
  const [POSITIVE, NEGATIVE] = [[255, 176, 0], [118, 42, 131]];
  const RINGS = [0.5, 1]; // in standard deviations; the table reaches to the last
  const RING_POINTS = 72;
  const OUTLINE = "#9a5b00";
  const MARGIN = 0.04; // beyond the square, so that it is easy to reach its very edge
  // With no pointer on the picture, only the kernel's outline is drawn, where the last press left it.
  let resting = [0.3, 0.72];
  let pointed = null;

  const pictures = (plot) => plot.data?.filter((trace) => trace.meta?.layer === "picture") ?? [];
  const frameOf = (plot, trace) => kcopula.plotlyInternals.frameOf(plot, trace);
  const placedPictures = (plot) => pictures(plot).filter((trace) => frameOf(plot, trace));

  function rowOf(table, axis, level) {
    const size = table.length / (2 * LEVELS);
    const start = size * (axis * LEVELS + Math.round(level * (LEVELS - 1)));
    return table.subarray(start, start + size);
  }

  function along(table, axis, level) {
    const [low, high, reach, ...heights] = rowOf(table, axis, level);
    return { low, high, reach, heights };
  }

  function patch(context, box, across, up) {
    kcopula.canvas.stretch(context, across.heights.length, up.heights.length, box, (pixels, at, column, row) => {
      const weight = (across.heights[column] * up.heights[row]) / PEAK ** 2;
      pixels.set(weight < 0 ? NEGATIVE : POSITIVE, at);
      pixels[at + 3] = 190 * Math.tanh(Math.abs(weight));
    });
  }

  // The kernel of one axis, standing on that axis. `place` turns a level and a height into pixels.
  function profile({ low, high, heights }, place) {
    const path = new Path2D();
    const level = (step) => low + ((high - low) * step) / (heights.length - 1);
    path.moveTo(...place(low, 0));
    heights.forEach((height, step) => path.lineTo(...place(level(step), (PROFILE_SHARE * height) / PEAK)));
    path.lineTo(...place(high, 0));
    return path;
  }

  // An ellipse in normal scores, which the unit square bends.
  function ring(radius, { x, y }, point, { table, tilt }) {
    const level = (axis, deviations) => {
      const levels = rowOf(table, axis, point[axis]);
      const place = ((1 + deviations / RINGS.at(-1)) / 2) * (levels.length - 1);
      const below = Math.min(Math.floor(place), levels.length - 2);
      return levels[below] + (place - below) * (levels[below + 1] - levels[below]);
    };
    const path = new Path2D();
    for (let step = 0; step <= RING_POINTS; step++) {
      const angle = (2 * Math.PI * step) / RING_POINTS;
      path.lineTo(x(level(0, radius * Math.cos(angle))), y(level(1, radius * Math.cos(angle - Math.acos(tilt)))));
    }
    return path;
  }

  function drawEllipse(context, frame, point, kernel) {
    Object.assign(context, { strokeStyle: OUTLINE, fillStyle: `rgba(${POSITIVE}, 0.16)`, lineWidth: 1.3 });
    if (pointed) RINGS.forEach((radius) => context.fill(ring(radius, frame, point, kernel)));
    context.stroke(ring(1, frame, point, kernel));
    context.stroke(cross(frame, point));
  }

  const cross = ({ x, y }, point) => new Path2D(`M${x(point[0]) - 4},${y(point[1])}h8m-4,-4v8`);

  function drawProduct(context, { x, y }, point, { table, uncorrected }) {
    const [across, up] = point.map((level, axis) => along(table, axis, level));
    const box = [x(across.low), y(up.high), x(across.high) - x(across.low), y(up.low) - y(up.high)];
    Object.assign(context, { strokeStyle: OUTLINE, fillStyle: `rgba(${POSITIVE}, ${pointed ? 0.6 : 0.35})`, lineWidth: 1.3 });
    if (pointed) patch(context, box, across, up);
    context.strokeRect(...box);
    context.stroke(cross({ x, y }, point));
    const places = [(level, height) => [x(level), y(height)], (level, height) => [x(height), y(level)]];
    [across, up].forEach((kernel, axis) => {
      const path = profile(kernel, places[axis]);
      context.fill(path);
      context.stroke(path);
      // Where the kernel meets an edge, dashes show what the correction has changed.
      const [low, high] = [point[axis] - kernel.reach, point[axis] + kernel.reach];
      if (!pointed || (low >= 0 && high <= 1)) return;
      context.setLineDash([4, 3]);
      context.stroke(profile({ low, high, heights: uncorrected }, places[axis]));
      context.setLineDash([]);
    });
  }

  // The grid's point under the pointer, if that is on a picture.
  function pointAt(plot, { clientX, clientY }) {
    const corner = plot.getBoundingClientRect();
    for (const trace of placedPictures(plot)) {
      const [left, top, width, height] = frameOf(plot, trace).box;
      const place = [(clientX - corner.left - left) / width, 1 - (clientY - corner.top - top) / height];
      if (place.some((level) => Math.abs(level - 0.5) > 0.5 + MARGIN)) continue;
      return place.map((level) => Math.round(Math.min(Math.max(level, 0), 1) * (LEVELS - 1)) / (LEVELS - 1));
    }
    return null;
  }

  kcopula.footprint = {
    // `kernelFor(meta)` gives the kernel of the estimator that a picture shows.
    draw(plot, kernelFor) {
      const traces = placedPictures(plot);
      if (!traces.length) return;
      const context = kcopula.canvas.blank(plot, "footprint");
      for (const trace of traces) {
        const kernel = kernelFor(trace.meta);
        const draw = Number.isFinite(kernel.tilt) ? drawEllipse : drawProduct;
        if (kernel.table) draw(context, frameOf(plot, trace), pointed ?? resting, kernel);
      }
    },

    follow(plot, redraw) {
      if (!pictures(plot).length) return;
      for (const type of ["pointerdown", "pointermove", "pointerleave"]) {
        plot.addEventListener(type, (event) => {
          pointed = type === "pointerleave" ? null : pointAt(plot, event);
          if (pointed && event.buttons) resting = pointed;
          redraw();
        });
      }
      const value = plot.appendChild(document.createElement("output"));
      value.ariaLive = "off";
      plot.on("plotly_hover", ({ points: [{ x, y, z }] }) => {
        value.value = `At (${Number(x.toFixed(3))}, ${Number(y.toFixed(3))}): ${z.toPrecision(3).replace("-", "−")}`;
      });
      plot.on("plotly_unhover", () => (value.value = ""));
    },
  };
})();
