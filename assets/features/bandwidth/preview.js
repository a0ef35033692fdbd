// Paints a chart's traces with other values, in the traces' own styles. Plotly is too slow for a drag.
// The canvas lies under the chart, so its axes, dots and other traces stay as they are.
(() => {
  const kcopula = (window.kcopula ??= {});
  const SHADES = 512;
  const palettes = new WeakMap();

  function paletteOf(scale) {
    if (!palettes.has(scale)) {
      const context = Object.assign(document.createElement("canvas"), { width: SHADES, height: 1 }).getContext("2d");
      context.fillStyle = context.createLinearGradient(0, 0, SHADES, 0);
      for (const [at, colour] of scale) context.fillStyle.addColorStop(at, colour);
      context.fillRect(0, 0, SHADES, 1);
      palettes.set(scale, context.getImageData(0, 0, SHADES, 1).data);
    }
    return palettes.get(scale);
  }

  function heatmap(context, { x, y }, trace, values, { colours }) {
    const { cmin, cmax, colorscale } = colours;
    const palette = paletteOf(colorscale);
    const side = Math.sqrt(values.length);
    const [left, right] = [-0.5, side - 0.5].map((cell) => Math.round(x(trace.x0 + cell * trace.dx)));
    const [bottom, top] = [-0.5, side - 0.5].map((cell) => Math.round(y(trace.y0 + cell * trace.dy)));
    kcopula.canvas.stretch(context, side, side, [left, top, right - left, bottom - top], (pixels, at, column, row) => {
      const share = (values[row * side + column] - cmin) / (cmax - cmin);
      const shade = 4 * Math.min(Math.max(Math.floor(share * SHADES), 0), SHADES - 1);
      for (let byte = 0; byte < 4; byte++) pixels[at + byte] = palette[shade + byte];
    });
  }

  // Marching squares: in each cell, join the points of its sides where the values cross a level.
  function contour(context, { x, y }, trace, values, { node }) {
    const side = Math.sqrt(values.length);
    const { start, end, size } = trace.contours;
    const corners = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]];
    context.beginPath();
    for (let level = start; level < end + size / 2; level += size) {
      for (let row = 0; row < side - 1; row++) {
        for (let column = 0, at = row * side; column < side - 1; column++, at++) {
          const above = (values[at] > level) + (values[at + 1] > level) + (values[at + side] > level) + (values[at + side + 1] > level);
          if (above % 4 === 0) continue;
          const heights = corners.map(([across, up]) => values[at + across + up * side] - level);
          for (let edge = 0, found = 0; edge < 4; edge++) {
            if (heights[edge] > 0 === heights[edge + 1] > 0) continue;
            const share = heights[edge] / (heights[edge] - heights[edge + 1]);
            const [across, up] = corners[edge].map((from, axis) => from + share * (corners[edge + 1][axis] - from));
            context[found++ % 2 ? "lineTo" : "moveTo"](x(trace.x0 + (column + across) * trace.dx), y(trace.y0 + (row + up) * trace.dy));
          }
        }
      }
    }
    context.lineCap = "round";
    stroke(context, trace, node);
  }

  // The values leave out the gaps at which the line breaks.
  function scatter(context, { x, y }, trace, values, { node, points }) {
    let next = 0;
    context.beginPath();
    for (const point of points) {
      if (Number.isFinite(point.x)) {
        context.lineTo(x(point.x), y(values[next++]));
      } else {
        stroke(context, trace, node);
        context.beginPath();
      }
    }
    stroke(context, trace, node);
  }

  function stroke(context, { line, opacity }, node) {
    const dashes = node.querySelector("path")?.style.strokeDasharray.match(/[\d.]+/g) ?? [];
    context.setLineDash(dashes.map(Number));
    Object.assign(context, { strokeStyle: line.color, lineWidth: line.width, globalAlpha: opacity, lineJoin: "round" });
    context.stroke();
  }

  const PAINTERS = { heatmap, contour, scatter };
  const isMarked = (trace) => Boolean(trace.meta?.layer);

  // The marked traces of which Plotly tells enough to paint them.
  function paintable(plot) {
    const { drawnTraces, frameOf } = kcopula.plotlyInternals;
    const marked = drawnTraces(plot).filter(({ trace, colours }) => isMarked(trace) && (colours || trace.type !== "heatmap"));
    return marked.map((drawn) => ({ ...drawn, frame: frameOf(plot, drawn.trace) })).filter(({ frame }) => frame);
  }

  kcopula.canPreview = (plot) => !plot.data.some(isMarked) || paintable(plot).length > 0;

  // `valuesFor(meta)` gives the values to paint in place of a marked trace, or nothing to show the trace itself.
  kcopula.preview = (plot, valuesFor) => {
    let context;
    for (const drawn of paintable(plot)) {
      const { trace, node, frame } = drawn;
      const values = valuesFor(trace.meta);
      node.classList.toggle("previewed", Boolean(values));
      if (!values) continue;
      context ??= kcopula.canvas.blank(plot, "preview");
      context.save();
      context.beginPath();
      context.rect(...frame.box);
      context.clip();
      PAINTERS[trace.type](context, frame, trace, values, drawn);
      context.restore();
    }
    if (!context) kcopula.canvas.remove(plot, "preview");
  };
})();
