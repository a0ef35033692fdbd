// Makes sure that typed text reaches Dash before a press on another control does. A text box sends
// its text when it loses the focus. A mouse takes the focus before the click, but a finger takes it
// with the click, and on an iPhone not at all. The late text would then undo a button's preset, or
// be read in a unit that was chosen after it was typed.
addEventListener(
  "pointerdown",
  (event) => {
    const box = document.activeElement;
    if (box?.matches("input[type=text]") && event.target.closest?.("button, label, .dash-slider-root, .track")) box.blur();
  },
  true,
);
