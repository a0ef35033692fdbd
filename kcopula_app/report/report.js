// What a saved report needs of the dashboard: drawn charts, working buttons, and a clean print.
const graphs = [...document.querySelectorAll("[data-plot]")];
const drawn = graphs.map((graph) => {
  const { figure, config } = JSON.parse(graph.dataset.plot);
  return Plotly.newPlot(graph, figure.data, figure.layout, config);
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-action]");
  if (button) window.kcopula.actions[button.dataset.action](button);
});

// A browser does not wait for charts to be drawn again when it prints. So each gets its picture
// for paper beforehand, one at a time, and report.css shows that in its place.
Promise.all(drawn).then(async () => {
  for (const graph of graphs) {
    const { text } = await window.kcopula.paper.draw(graph);
    const src = `data:image/svg+xml,${encodeURIComponent(text)}`;
    const alt = graph.closest(".card").querySelector("h2").textContent;
    graph.after(Object.assign(new Image(), { src, alt, className: "printed" }));
  }
  document.body.dataset.printable = "yes";
});

// Paper cannot be unfolded.
let closed = [];
addEventListener("beforeprint", () => {
  closed = [...document.querySelectorAll("details:not([open])")];
  for (const fold of closed) fold.open = true;
});
addEventListener("afterprint", () => {
  for (const fold of closed) fold.open = false;
});
