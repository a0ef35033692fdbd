// The Bandwidth page's sliders; see kcopula_app/features/bandwidth/sliders.py.
(() => {
  const dash = (window.dash_clientside ??= {});
  const kcopula = (window.kcopula ??= {});
  const ARROWS = { ArrowRight: 5, ArrowUp: 5, ArrowLeft: -5, ArrowDown: -5 }; // in stops
  const NEXT_KEY_MS = 120; // drawing the exact charts between two quick presses would hold up the second
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  class Slider {
    constructor(method, place) {
      Object.assign(this, { method, place, box: document.getElementById(`bandwidth-bandwidth_${method}`) });
      const input = (this.input = element("input", { type: "range", min: 0 }));
      input.setAttribute("role", "slider");
      input.setAttribute("aria-labelledby", `${this.box.id}-label`);
      place.append(input, (this.marks = element("div", { className: "marks" })));

      input.addEventListener("pointerdown", () => this.hold());
      input.addEventListener("keydown", (event) => this.press(event));
      input.addEventListener("input", () => this.move());
      input.addEventListener("keyup", () => this.release(NEXT_KEY_MS));
      for (const type of ["pointerup", "pointercancel", "blur"]) input.addEventListener(type, () => this.release());
    }

    get isHeld() {
      return this.place.hasAttribute("data-held");
    }

    // Takes on the estimate that the server has drawn.
    describe(estimate) {
      const { stops, automatic } = (this.estimate = estimate);
      this.input.max = stops.length - 1;
      this.input.ariaValueMin = stops[0];
      this.input.ariaValueMax = stops.at(-1);
      const share = this.stopNear(automatic.h) / (stops.length - 1);
      const mark = element("span", { className: "automatic", textContent: automatic.label });
      mark.style.setProperty("--at", share);
      const end = (h, isCovered) => element("span", { textContent: isCovered ? "" : h });
      this.marks.replaceChildren(end(stops[0], share < 0.3), mark, end(stops.at(-1), share > 0.8));
      if (this.moved === undefined) this.stand(estimate.h);
    }

    stopNear(h) {
      const misses = this.estimate.stops.map((stop) => Math.abs(Math.log(stop / h)));
      return misses.indexOf(Math.min(...misses));
    }

    stand(h) {
      this.input.value = this.stopNear(h);
      this.input.ariaValueNow = h;
      this.input.ariaValueText = `h = ${Number(h.toPrecision(3))}`;
    }

    // The box was changed. Unless this slider did that, the slider gives way.
    notice(text) {
      const isNew = text !== this.text;
      this.text = text;
      if (!isNew || this.isHeld || text === String(this.moved)) return;
      clearTimeout(this.timer);
      this.moved = this.timer = undefined;
      kcopula.stage.want(this.method, undefined);
      this.stand(Number(text) > 0 ? Number(text) : this.estimate.h);
    }

    hold() {
      clearTimeout(this.timer);
      this.place.toggleAttribute("data-held", true);
    }

    press(event) {
      if (!/^(Arrow|Page|Home|End)/.test(event.key) || event.altKey) return;
      this.hold();
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      this.input.stepUp(ARROWS[event.key]);
      this.move();
    }

    move() {
      this.moved = this.estimate.stops[this.input.valueAsNumber];
      this.isSent = false;
      this.stand(this.moved);
      this.box.value = this.moved;
      kcopula.stage.want(this.method, this.moved);
      if (!kcopula.ladders.get(this.estimate.ladder)) this.send();
      else if (!this.isHeld) this.release(NEXT_KEY_MS); // a screen reader moves it without holding it
    }

    release(delay = 0) {
      this.place.removeAttribute("data-held");
      clearTimeout(this.timer);
      this.timer = undefined;
      if (this.moved === undefined || this.isSent) return this.showWaiting();
      if (!delay) return this.send();
      this.timer = setTimeout(() => this.release(), delay);
      this.showWaiting();
    }

    send() {
      this.isSent = true;
      dash.set_props(this.box.id, { value: String(this.moved) });
      this.showWaiting();
    }

    showWaiting() {
      const isAwaited = kcopula.ladders.isAwaited(this.estimate.ladder);
      this.place.ariaBusy = isAwaited || (this.timer !== undefined && !this.isHeld);
    }
  }

  const sliders = new WeakMap(); // by their places, which end with the page
  let lastEstimates;

  dash.sliders = {
    follow(estimates, ...texts) {
      const boxes = dash.callback_context.inputs_list.slice(1).map(({ id }) => id);
      const shown = boxes.flatMap((id, index) => {
        const method = id.split("_").at(-1);
        const place = document.getElementById(`bandwidth-slider_${method}`);
        if (place && !sliders.has(place)) kcopula.stage.want(method, undefined);
        if (place && !sliders.has(place) && estimates?.[method]) sliders.set(place, new Slider(method, place));
        const slider = sliders.get(place);
        if (estimates?.[method] && slider) slider.describe(estimates[method]);
        slider?.notice(texts[index]);
        return slider && estimates?.[method] ? [slider] : [];
      });
      if (estimates !== lastEstimates) kcopula.stage.setExact((lastEstimates = estimates) ?? {});
      const refresh = () => {
        shown.forEach((slider) => slider.showWaiting());
        kcopula.stage.drawSoon();
      };
      kcopula.ladders.load(shown.map((slider) => slider.estimate.ladder), refresh);
      refresh();
      return dash.no_update;
    },

    // The first press shows the samples, and each later one draws new ones.
    drawSamples: (_presses, view, draw) => ["samples", view === "samples" ? String(Number(draw) + 1) : dash.no_update],
  };
})();
