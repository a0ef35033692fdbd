// The Bandwidth page's sliders; see kcopula_app/features/bandwidth/sliders.py.
(window.dash_clientside ??= {}).sliders = {
  // Keeps a bandwidth's text box and its slider in step.
  follow(text, position, _resets, scales) {
    const { no_update: same, callback_context: context } = window.dash_clientside;
    const [, slider, reset] = context.inputs_list.map((input) => input.id);
    // On a touch screen, the typed text and a press on the slider or on reset can arrive in one call.
    const changed = context.triggered.map((input) => input.prop_id.split(".")[0]);
    const isReset = changed.includes(reset);
    const scale = scales?.[slider];
    if (!scale) return [isReset ? "auto" : same, ...Array(5).fill(same)];
    if (changed.includes(slider) && !isReset) return [String(position), ...Array(5).fill(same)];

    const wanted = isReset ? "auto" : text.trim().toLowerCase() || "auto";
    const bandwidth = scale.rules[wanted] ?? (Number(wanted) || position);
    const within = Math.min(Math.max(bandwidth, scale.step), scale.end);
    return [isReset ? wanted : same, within, scale.step, scale.end, scale.step, scale.marks];
  },

  // Moving a curve's upright lines here saves sending and drawing the whole chart at every step.
  mark(bandwidths, figure) {
    const shapes = figure.layout.shapes.map((shape) => {
      const h = bandwidths?.[shape.name];
      return { ...shape, x0: h, x1: h, visible: Boolean(h) };
    });
    return { ...figure, layout: { ...figure.layout, shapes } };
  },
};
