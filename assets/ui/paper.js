// A chart as it would stand in a journal, whatever the window's size. It is drawn afresh, out of sight.
// A figure may ask for more in `layout.meta.paper`: see kcopula_app/ui/charts/paper.py.
(() => {
  // A pixel is 0.6 pt, so a column is 88 mm wide, two are 178 mm, and the type is from 7.2 to 9 pt.
  const PIXELS_AN_INCH = 120;
  const MM_A_PIXEL = 25.4 / PIXELS_AN_INCH;
  const WIDTHS = { 1: 416, 2: 840 };
  const TYPE = { tick: 12, text: 13, title: 15 };
  const LEADING = 1.3;
  const FONT = "Arial, Helvetica, sans-serif";
  const INK = "#1c2733";
  const RIM = 6;
  const PLOT_HEIGHT = 250;
  const FIRST_HEIGHT = 600; // so tall that a legend has all the room that it asks for
  const SCENE_SCALE = 3; // WebGL gives pictures, even in an SVG file: these have 360 dpi
  const PNG_DPI = 600;
  const SVG = "http://www.w3.org/2000/svg";

  const ruler = document.createElement("canvas").getContext("2d");
  const axesOf = (layout) => Object.keys(layout).filter((key) => /^[xy]axis\d*$/.test(key));
  const shareOf = ({ domain = [0, 1] }) => domain[1] - domain[0];

  // Lines that each fit the width. A word that is too long is split, but never inside an entity.
  function wrap(text, width, font) {
    ruler.font = `${font} ${FONT}`;
    const fits = (line) => ruler.measureText(line.replace(/&#?\w+;/g, "%")).width <= width;
    const lines = [];
    const words = text.match(/\([^()]*\)\S*|\S+/g) ?? []; // units in brackets stay together if they can
    for (const word of words.flatMap((group) => (fits(group) ? group : group.split(/ +/)))) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && fits(longer)) {
        lines[lines.length - 1] = longer;
        continue;
      }
      lines.push("");
      for (const letter of word.match(/&#?\w+;|./gsu) ?? []) {
        if (!fits(lines.at(-1) + letter)) lines.push("");
        lines[lines.length - 1] += letter;
      }
    }
    return lines;
  }

  function setAt(node, path, value) {
    const keys = path.split(".");
    const last = keys.pop();
    keys.reduce((parent, key) => (parent[key] ??= {}), node)[last] = value;
  }

  function setType(node) {
    for (const [key, value] of Object.entries(node)) {
      if (!value || typeof value !== "object" || ArrayBuffer.isView(value)) continue;
      if (key.endsWith("font")) node[key] = { ...value, family: FONT, size: key === "font" ? TYPE.text : TYPE.tick };
      else setType(value);
    }
  }

  function restyled(plot) {
    const [data, layout] = structuredClone([plot.data, plot.layout]);
    const { columns = 1, height = PLOT_HEIGHT, changes = {}, note = "" } = layout.meta?.paper ?? {};
    Object.assign(layout, { paper_bgcolor: "#fff", plot_bgcolor: "#fff", autosize: false, width: WIDTHS[columns] - RIM });
    layout.legend = { ...layout.legend, maxheight: 1 };
    // The margins start small, and grow to hold what is drawn in them.
    layout.margin = { t: 12, ...layout.margin, l: 0, r: 14, b: 0, autoexpand: true };
    for (const name of axesOf(layout)) {
      layout[name].automargin = true;
      if (layout[name].constrain === "domain") delete layout[name].domain; // Plotly fitted it to the window
    }
    for (const [path, value] of Object.entries(changes)) setAt(layout, path, value);
    setType([data, layout]);
    return { figure: { data, layout }, plotHeight: height, note };
  }

  // Sets the height that gives the axes their own, and breaks their titles to their lengths.
  async function fitToAxes({ data, layout }, plotHeight) {
    const draft = document.body.appendChild(document.createElement("div"));
    draft.style.cssText = "position: fixed; top: 0; left: -10000px; visibility: hidden";
    const titles = axesOf(layout).flatMap((name) => (layout[name].title?.text ? [[name, layout[name].title.text]] : []));
    layout.height = FIRST_HEIGHT;
    try {
      // A title that is broken widens a margin, so the second pass has the last word.
      for (let pass = 0; pass < 2; pass++) {
        await Plotly.newPlot(draft, data, structuredClone(layout), { staticPlot: true });
        const area = window.kcopula.plotlyInternals.plotArea(draft) ?? { left: 60, width: layout.width - 70, height: layout.height - 100 };
        const isSquare = layout.yaxis?.scaleanchor;
        const height = isSquare ? (area.width * shareOf(layout.xaxis)) / shareOf(layout.yaxis) : plotHeight;
        layout.height = Math.ceil(layout.height - area.height + height);
        if (pass) break;
        layout.margin.l = area.left; // or else the legend counts on that room, and overflows
        for (const [name, text] of titles) {
          const length = shareOf(layout[name]) * (name[0] === "x" ? area.width : height);
          layout[name].title.text = wrap(text, 0.94 * length, `${TYPE.text}px`).join("<br>");
        }
      }
    } finally {
      Plotly.purge(draft);
      draft.remove();
    }
  }

  // Gives the drawing its rim and its size. The words go above it, where they can cover nothing.
  function addHeading(svg, width, height, title, note) {
    const lines = [
      [title, TYPE.title, "bold"],
      [note, TYPE.text, "normal"],
    ].flatMap(([words, size, weight]) =>
      (words ? wrap(words, width - RIM, `${weight} ${size}px`) : []).map((line) => ({ line, size, weight })),
    );
    const top = -Math.ceil(lines.reduce((sum, { size }) => sum + LEADING * size, RIM));
    const element = (name, attributes) => {
      const made = document.createElementNS(SVG, name);
      for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
      return made;
    };
    let y = top;
    for (const { line, size, weight } of lines) {
      y += LEADING * size;
      const style = { "font-family": FONT, "font-size": size, "font-weight": weight, fill: INK };
      svg.appendChild(element("text", { x: 0, y, ...style })).textContent = line;
    }
    const whole = { x: -RIM, y: top, width: width + RIM, height: height + RIM - top };
    svg.prepend(element("rect", { ...whole, fill: "#fff" }));
    svg.setAttribute("viewBox", Object.values(whole).join(" "));
    for (const side of ["width", "height"]) svg.setAttribute(side, `${(whole[side] * MM_A_PIXEL).toFixed(2)}mm`);
    return whole;
  }

  // The chart as an SVG file's text, with its layout and its size in pixels. It needs no title where a card gives one.
  async function draw(plot, title = "") {
    const { figure, plotHeight, note } = restyled(plot);
    if (figure.layout.scene) figure.layout.height = plotHeight;
    else await fitToAxes(figure, plotHeight);
    const { width, height } = figure.layout;
    const config = { plotGlPixelRatio: SCENE_SCALE };
    const drawn = await Plotly.toImage({ ...figure, config }, { format: "svg", width, height, imageDataOnly: true });
    const svg = new DOMParser().parseFromString(drawn, "image/svg+xml").documentElement;
    const size = addHeading(svg, width, height, title, note);
    return { ...size, layout: figure.layout, text: new XMLSerializer().serializeToString(svg) };
  }

  const asSvg = ({ text }) => new Blob([text], { type: "image/svg+xml" });

  async function asPng({ text, width, height }) {
    const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
    await image.decode();
    const scale = PNG_DPI / PIXELS_AN_INCH;
    const canvas = Object.assign(document.createElement("canvas"), { width: scale * width, height: scale * height });
    const context = canvas.getContext("2d");
    context.fillStyle = "#fff";
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.drawImage(image, 0, 0, canvas.width, canvas.height);
    return withResolution(await new Promise((done) => canvas.toBlob(done)));
  }

  // A canvas records no resolution, so a pHYs chunk goes in after the header (PNG specification, 11.3).
  function withResolution(png) {
    const HEADER_BYTES = 33;
    const bytes = new Uint8Array(21);
    const chunk = new DataView(bytes.buffer);
    chunk.setUint32(0, 9); // the length of its data
    bytes.set(new TextEncoder().encode("pHYs"), 4);
    for (const place of [8, 12]) chunk.setUint32(place, Math.round(PNG_DPI / 0.0254));
    bytes[16] = 1; // pixels a metre
    chunk.setUint32(17, crc32(bytes.subarray(4, 17)));
    return new Blob([png.slice(0, HEADER_BYTES), bytes, png.slice(HEADER_BYTES)], { type: "image/png" });
  }

  function crc32(bytes) {
    let crc = ~0;
    for (const byte of bytes) {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    }
    return ~crc >>> 0;
  }

  (window.kcopula ??= {}).paper = { draw, formats: { svg: asSvg, png: asPng } };
})();
