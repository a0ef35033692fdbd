// The Apply page's boxes; see kcopula_app/features/apply/question_boxes.py. The question is kept in hidden
// "records", as it was typed. A box shows its record converted to the present unit, such as 100 years as 5,230.
(() => {
  const dash = (window.dash_clientside ??= {});
  const AXES = ["x", "y"];
  const idOf = (name) => `apply-${name}`;
  const RATE = idOf("events_per_year");

  let drawn = null; // the question as the boxes last showed it, and whether the data have dates
  const beingTyped = new Set();
  const PRESET_RATE = "preset-rate"; // events a year that a button filled in, so another button may replace them

  addEventListener("input", ({ target }) => {
    if (AXES.some((axis) => idOf(axis) === target.id)) beingTyped.add(target);
    if (target.id === RATE) sessionStorage.removeItem(PRESET_RATE);
  });

  // Stores a typed number with its unit. The box loses the focus before a click can change that unit.
  function record({ target, type, key }) {
    if ((type === "keydown" && key !== "Enter") || !beingTyped.delete(target)) return;
    const parts = { "": target.value.trim() || "auto", _unit: drawn.unit, _tail: drawn.tail };
    for (const [part, value] of Object.entries(parts)) dash.set_props(`${target.id}${part}-record`, { value });
  }
  for (const type of ["keydown", "focusout"]) addEventListener(type, record, true);

  function asGiven(amount, unit, tail, present) {
    const words = { period: `${amount} years`, quantile: `the quantile ${amount}`, value: `the value ${amount}` };
    const isMirrored = tail !== present.tail && unit !== "period";
    if (!isMirrored) return `The question is still ${words[unit]}.`;
    return `As rare as ${words[unit]} is among the ${tail === "upper" ? "high" : "low"} ones.`;
  }

  function draw(shown, ...values) {
    const names = dash.callback_context.inputs_list.slice(1).map(({ id }) => id.replace(/^apply-|-record$/g, ""));
    const present = Object.fromEntries(Object.keys(shown.question).map((name) => [name, values[names.indexOf(name)]]));
    const isConverted = Object.keys(present).every((name) => present[name] === shown.question[name]);
    drawn = { ...present, hasDates: shown.hasDates };
    dash.set_props(`${RATE}-hint`, { children: shown.rateHint });
    return AXES.map((axis) => {
      const [amount, unit, tail] = ["", "_unit", "_tail"].map((part) => present[axis + part]);
      const isUsual = amount.toLowerCase() === "auto";
      const isAsTyped = !isUsual && unit === present.unit && (tail === present.tail || unit === "period");
      const { labels, text, placeholder } = shown.boxes[axis];
      const id = idOf(axis);
      dash.set_props(`${id}-label`, { children: labels[present.unit] });
      dash.set_props(`${id}-hint`, { children: isAsTyped || isUsual ? "" : asGiven(amount, unit, tail, present) });
      dash.set_props(id, { placeholder: isConverted ? placeholder : "…" });
      if (beingTyped.has(document.getElementById(id))) return dash.no_update;
      return isAsTyped ? amount : isConverted ? text : "";
    });
  }
  dash.question = { draw, receive: (data) => void (data && dash.set_props(idOf("boxes"), { data })) };

  const actions = ((window.kcopula ??= {}).actions ??= {});
  actions.ask = (button) => {
    const rate = document.getElementById(RATE).value.trim().toLowerCase() || "auto";
    if (!drawn.hasDates && (rate === "auto" || rate === sessionStorage.getItem(PRESET_RATE))) {
      sessionStorage.setItem(PRESET_RATE, button.dataset.rate);
      dash.set_props(RATE, { value: button.dataset.rate });
    }
    actions.preset(button);
  };
})();
