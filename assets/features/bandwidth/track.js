// A track with a handle that stands at one of its stops, for a mouse, a finger and the keys.
// Dash's slider goes through its renderer at each step. The browser's own makes a finger's events
// wait for the page, and on an iPhone it ignores a tap on the track.
(window.kcopula ??= {}).Track = class {
  static KEYS = { ArrowRight: 5, ArrowUp: 5, ArrowLeft: -5, ArrowDown: -5, PageUp: 40, PageDown: -40, End: Infinity, Home: -Infinity };

  // `listener` has hold(), move(stop) and release(byKey).
  constructor(listener) {
    this.element = Object.assign(document.createElement("div"), { className: "track" });
    this.handle = Object.assign(this.element.appendChild(document.createElement("div")), { className: "handle", tabIndex: 0 });
    this.handle.setAttribute("role", "slider");
    const moveTo = (place) => {
      const stop = Math.min(Math.max(Math.round(place), 0), this.last);
      if (stop !== this.stop) listener.move(stop);
    };

    let stopAt = null; // while a pointer is down, the stop at each of its places
    this.element.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      const { left, width } = this.element.getBoundingClientRect();
      const side = this.handle.offsetWidth;
      const under = (x) => (this.last * (x - left - side / 2)) / (width - side);
      // A press on the handle does not move it.
      const offset = event.target === this.handle ? this.stop - under(event.clientX) : 0;
      stopAt = (x) => under(x) + offset;
      event.preventDefault();
      this.handle.focus({ preventScroll: true, focusVisible: false });
      this.element.setPointerCapture(event.pointerId);
      listener.hold();
      moveTo(stopAt(event.clientX));
    });
    this.element.addEventListener("pointermove", (event) => stopAt && moveTo(stopAt(event.clientX)));
    this.element.addEventListener("lostpointercapture", () => {
      stopAt = null;
      listener.release(false);
    });

    this.handle.addEventListener("keydown", (event) => {
      const step = this.constructor.KEYS[event.key];
      if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      listener.hold();
      moveTo(this.stop + step);
    });
    for (const type of ["keyup", "blur"]) this.handle.addEventListener(type, () => stopAt || listener.release(type === "keyup"));
  }

  stand(stop, last) {
    Object.assign(this, { stop, last });
    this.handle.style.setProperty("--at", stop / last);
  }
};
