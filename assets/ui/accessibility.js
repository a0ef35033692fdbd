// Dash's menus, tick boxes, sliders and uploads take no label, and nest roles that screen readers cannot follow.
// This ties each to the label of its field, and removes the roles that hide the native inputs.
(() => {
  function set(element, name, value) {
    if (element.getAttribute(name) !== value) element.setAttribute(name, value);
  }

  function mend(field) {
    const label = field.querySelector(".field-heading label").id;
    const each = (selector, change) => field.querySelectorAll(selector).forEach(change);
    each(".dash-dropdown", (menu) => {
      set(menu, "tabindex", "0");
      set(menu, "aria-labelledby", `${label} ${menu.id}-value`);
    });
    each(".dash-options-list", (list) => {
      set(list, "role", list.querySelector("[type=radio]") ? "radiogroup" : "group");
      set(list, "aria-labelledby", label);
    });
    each(".dash-options-list-option", (option) => {
      option.removeAttribute("role");
      option.removeAttribute("aria-selected");
    });
    each(".dash-slider-thumb, .dash-range-slider-input, .dash-dropdown-content", (part) =>
      set(part, "aria-labelledby", label),
    );
  }

  let planned = false;
  new MutationObserver(() => {
    if (planned) return;
    planned = true;
    requestAnimationFrame(() => {
      planned = false;
      document.querySelectorAll(".field").forEach(mend);
      // An upload's own button opens the file dialogue, so the Tab key skips its hidden input.
      document.querySelectorAll("input[type=file]").forEach((input) => {
        set(input, "aria-label", input.parentElement.querySelector("button").textContent);
        set(input, "tabindex", "-1");
      });
    });
  }).observe(document.body, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });
})();
