// A canvas that covers a Plotly chart, and draws in the chart's own axes.
(window.kcopula ??= {}).canvas = {
  // Returns the blank context of the chart's canvas with this class, in the page's pixels.
  blank(plot, className) {
    let canvas = plot.querySelector(`:scope > .${className}`);
    if (!canvas) plot.prepend((canvas = Object.assign(document.createElement("canvas"), { className })));
    const { width, height } = plot.querySelector("svg").getBoundingClientRect();
    const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) {
      Object.assign(canvas, { width: across, height: down });
      Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    }
    const context = canvas.getContext("2d");
    context.setTransform(across / width, 0, 0, down / height, 0, 0);
    context.clearRect(0, 0, width, height);
    return context;
  },

  remove: (plot, className) => plot.querySelector(`:scope > .${className}`)?.remove(),

  // Stretches an image over a box, given a function that sets each pixel's four bytes. Rows run upwards.
  stretch(context, columns, rows, box, setPixel) {
    const image = new ImageData(columns, rows);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        setPixel(image.data, 4 * ((rows - 1 - row) * columns + column), column, row);
      }
    }
    const small = (this.scratch ??= document.createElement("canvas"));
    Object.assign(small, { width: columns, height: rows }).getContext("2d").putImageData(image, 0, 0);
    context.drawImage(small, ...box);
  },
};
