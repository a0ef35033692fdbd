// Shows each estimator at the bandwidth that its slider wants: from its ladder, until the exact charts arrive.
(() => {
  const kcopula = (window.kcopula ??= {});
  const watched = new WeakSet();
  const isDrawn = (plot) => plot.data && plot.querySelector("svg");
  const plots = () => [...document.querySelectorAll("#page-bandwidth .js-plotly-plot")].filter(isDrawn);

  let exact = {}; // what kcopula_app/features/bandwidth/live_cards.py says of each estimate on the page
  const wanted = {}; // the bandwidth of each slider that was moved
  let narrated; // the estimator that the sentence is about: the one whose h changed last
  let canPaint = true; // if not, a slider asks the server at each step, as it does with no ladder

  // The ladder to read, if what is on the page for this estimator has another bandwidth than its slider.
  function ladderFor(method, shown = exact[method]?.h) {
    const ladder = canPaint && wanted[method] !== shown && kcopula.ladders.get(exact[method]?.ladder);
    return ladder && ladder.has(wanted[method]) ? ladder : null;
  }

  const isMoving = () => Object.keys(exact).some((method) => ladderFor(method));
  const textsOf = (method) => ladderFor(method)?.texts(wanted[method]) ?? exact[method].texts;

  // React owns these nodes, so change their text and leave them in place.
  function write(element, text) {
    const node = element?.lastChild;
    if (node && text !== undefined && node.nodeValue !== text) node.nodeValue = text;
  }

  function writeReadouts() {
    document.getElementById("readouts")?.toggleAttribute("data-moving", isMoving());
    for (const method of Object.keys(exact)) {
      const tile = document.getElementById(`readout-${method}`);
      tile?.toggleAttribute("data-interpolated", Boolean(ladderFor(method)));
      for (const name of tile?.querySelectorAll("dt") ?? []) write(name.nextSibling, textsOf(method)[name.textContent]);
    }
    if (narrated) write(document.getElementById("bandwidth-sentence"), textsOf(narrated).sentence);
  }

  // A panel's title ends with its h.
  function writeTitles(plot) {
    const pictures = plot.data.filter((trace) => trace.meta?.layer === "picture");
    pictures.forEach(({ meta: { method, h } }, index) => {
      const title = plot.querySelector(`.annotation[data-index="${index}"] text`);
      const texts = ladderFor(method, h)?.texts(wanted[method]) ?? (h === exact[method]?.h && exact[method].texts);
      if (h && texts) write(title, title?.lastChild.nodeValue?.replace(/\S+$/, texts.h));
    });
  }

  // A curve has an upright line at its slider. The layout follows too, for a saved copy.
  function moveMarks(plot) {
    const frame = kcopula.plotlyInternals.frameOf(plot);
    plot.layout.shapes?.forEach((shape, index) => {
      const h = wanted[shape.name] ?? exact[shape.name]?.h;
      if (!h) return;
      shape.x0 = shape.x1 = h;
      const line = plot.querySelector(`.shapelayer path[data-index="${index}"]`);
      if (frame) line?.setAttribute("d", `M${frame.x(h)},${frame.box[1]}v${frame.box[3]}`);
      else if (line) line.style.display = "none"; // it would stand at another bandwidth
    });
  }

  function drawFootprint(plot) {
    kcopula.footprint.draw(plot, ({ method, h }) => ({
      table: ladderFor(method, h)?.values("kernel", wanted[method]) ?? exact[method]?.kernel,
      uncorrected: exact[method]?.uncorrected,
      tilt: exact[method]?.tilt,
    }));
  }

  function drawChart(plot) {
    kcopula.preview(plot, ({ method, h, layer }) => ladderFor(method, h)?.values(layer, wanted[method]));
    drawFootprint(plot);
    writeTitles(plot);
    moveMarks(plot);
  }

  function isInView(plot) {
    const { top, bottom } = plot.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  }

  let planned = false;
  function drawSoon() {
    if (planned) return;
    planned = true;
    requestAnimationFrame(() => {
      planned = false;
      const inView = plots().filter(isInView);
      // With no ladder in use, Dash may have written newer figures than `exact` yet has.
      if (document.querySelector("[data-moving]") || isMoving()) writeReadouts();
      inView.forEach(drawChart);
    });
  }
  addEventListener("scroll", drawSoon, { passive: true });

  // Plotly draws a chart some time after Dash has put it on the page, and again when the window changes.
  new MutationObserver(() => {
    for (const plot of plots().filter((one) => one.on && !watched.has(one))) {
      watched.add(plot);
      plot.on("plotly_afterplot", () => drawChart(plot));
      kcopula.footprint.follow(plot, () => drawFootprint(plot));
      drawChart(plot);
    }
  }).observe(document.body, { childList: true, subtree: true });

  const floats = ({ bdata }) => new Float32Array(Uint8Array.from(atob(bdata), (byte) => byte.charCodeAt(0)).buffer);

  kcopula.stage = {
    drawSoon,
    canShow: (ladder) => canPaint && Boolean(kcopula.ladders.get(ladder)),
    setExact(estimates) {
      const entries = Object.entries(estimates).map(([method, one]) => [method, { ...one, kernel: one.kernel && floats(one.kernel) }]);
      const methods = Object.keys(estimates);
      const changed = methods.filter((method) => method in exact && exact[method].h !== estimates[method].h);
      if (changed.length === 1 && !isMoving()) narrated = changed[0];
      if (!(narrated in estimates)) narrated = methods.find((method) => estimates[method].narrated);
      exact = Object.fromEntries(entries);
      writeReadouts();
      plots().forEach(drawChart);
    },
    // With no bandwidth, the estimator is shown as the server drew it.
    want(method, h) {
      wanted[method] = h;
      canPaint = plots().every(kcopula.canPreview);
      if (h && method in exact) narrated = method;
      drawSoon();
    },
  };
})();
