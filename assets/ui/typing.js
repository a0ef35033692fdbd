// A text box hands over what was typed only when it loses the focus. A mouse takes the focus as it
// goes down, but a finger takes it with the click, and on an iPhone not at all. So whatever a
// button or a slider did would be overtaken by the typed text.
addEventListener(
  "pointerdown",
  (event) => {
    const box = document.activeElement;
    if (box?.matches("input[type=text]") && event.target.closest?.("button, .dash-slider-root")) box.blur();
  },
  true,
);
