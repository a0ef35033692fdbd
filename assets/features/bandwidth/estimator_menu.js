// Keeps the menu and the tick boxes of kcopula_app/features/bandwidth/estimator_menu.py in step.
(window.dash_clientside ??= {}).estimators = {
  choose(ticked, picked, _presses, mode) {
    const { no_update: same, callback_context: context } = window.dash_clientside;
    const [, menu, button] = context.inputs_list.map((input) => input.id);
    if (context.triggered_id === menu) return [[picked], same, same];
    if (context.triggered_id !== button) return [same, ticked.length && !ticked.includes(picked) ? ticked[0] : same, same];
    // The paper's own pair is LL and LLS, so the comparison starts with one of them.
    return mode === "one" ? [[picked, picked === "ll" ? "lls" : "ll"], same, "several"] : [[picked], same, "one"];
  },
};
