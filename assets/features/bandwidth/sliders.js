// The Bandwidth page's sliders; see kcopula_app/features/bandwidth/sliders.py.
(() => {
  const dash = (window.dash_clientside ??= {});
  const kcopula = (window.kcopula ??= {});
  const NEXT_KEY_MS = 120; // drawing the exact charts between two quick presses would hold up the second
  const RETRY_MS = 50;
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  class Slider {
    isSent = true;
    sentAt = 0;

    constructor(method, place) {
      Object.assign(this, { method, place, box: document.getElementById(`bandwidth-bandwidth_${method}`) });
      this.track = new kcopula.Track(this);
      this.track.handle.setAttribute("aria-labelledby", `${this.box.id}-label`);
      place.append(this.track.element, (this.marks = element("div", { className: "marks" })));
    }

    get isHeld() {
      return this.place.hasAttribute("data-held");
    }

    // Takes on the estimate that the server has drawn.
    describe(estimate) {
      const { stops, automatic } = (this.estimate = estimate);
      Object.assign(this.track.handle, { ariaValueMin: stops[0], ariaValueMax: stops.at(-1) });
      const share = this.stopNear(automatic.h) / (stops.length - 1);
      const mark = element("span", { className: "automatic", textContent: automatic.label });
      mark.style.setProperty("--at", share);
      const end = (h, isCovered) => element("span", { textContent: isCovered ? "" : h });
      this.marks.replaceChildren(end(stops[0], share < 0.3), mark, end(stops.at(-1), share > 0.8));
      this.stand(this.moved ?? estimate.h);
    }

    stopNear(h) {
      const misses = this.estimate.stops.map((stop) => Math.abs(Math.log(stop / h)));
      return misses.indexOf(Math.min(...misses));
    }

    stand(h) {
      this.track.stand(this.stopNear(h), this.estimate.stops.length - 1);
      Object.assign(this.track.handle, { ariaValueNow: h, ariaValueText: `h = ${Number(h.toPrecision(3))}` });
    }

    // The box was changed. Unless this slider did that, the slider gives way.
    notice(text) {
      const isNew = text !== this.text;
      this.text = text;
      if (!isNew || this.isHeld || text === String(this.moved)) return;
      clearTimeout(this.timer);
      this.moved = this.timer = undefined;
      this.isSent = true;
      kcopula.stage.want(this.method, undefined);
      this.stand(Number(text) > 0 ? Number(text) : this.estimate.h);
    }

    hold() {
      clearTimeout(this.timer);
      this.place.toggleAttribute("data-held", true);
    }

    move(stop) {
      this.moved = this.estimate.stops[stop];
      this.isSent = false;
      this.stand(this.moved);
      this.box.value = this.moved;
      kcopula.stage.want(this.method, this.moved);
      this.askIfNoLadder();
    }

    // The next step waits until the last is drawn, since Dash would draw nothing while steps keep coming.
    askIfNoLadder() {
      if (!this.isHeld || this.isSent || kcopula.stage.canShow(this.estimate.ladder)) return;
      const isDrawing = document.querySelector("#bandwidth-live[aria-busy=true], #bandwidth-live .dash-graph--pending");
      if (!isDrawing && performance.now() > this.sentAt + RETRY_MS) this.send();
      clearTimeout(this.retry);
      this.retry = setTimeout(() => this.askIfNoLadder(), RETRY_MS);
    }

    release(byKey) {
      this.place.removeAttribute("data-held");
      clearTimeout(this.timer);
      this.timer = undefined;
      if (this.isSent) return this.showWaiting();
      if (!byKey) return this.send();
      this.timer = setTimeout(() => this.release(false), NEXT_KEY_MS);
      this.showWaiting();
    }

    send() {
      this.isSent = true;
      this.sentAt = performance.now();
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

  // A slider is built when its estimator is first drawn.
  function sliderOf(method, estimate) {
    const place = document.getElementById(`bandwidth-slider_${method}`);
    if (place && estimate && !sliders.has(place)) sliders.set(place, new Slider(method, place));
    return sliders.get(place);
  }

  dash.sliders = {
    follow(estimates, ...texts) {
      const built = [];
      dash.callback_context.inputs_list.slice(1).forEach((box, index) => {
        const method = box.id.split("_").at(-1);
        const slider = sliderOf(method, estimates?.[method]);
        if (!slider) return;
        if (estimates?.[method]) slider.describe(estimates[method]);
        slider.notice(texts[index]);
        built.push(slider);
      });
      if (estimates !== lastEstimates) kcopula.stage.setExact((lastEstimates = estimates) ?? {});
      const refresh = () => {
        built.forEach((slider) => slider.showWaiting());
        kcopula.stage.drawSoon();
      };
      kcopula.ladders.load(Object.values(estimates ?? {}).flatMap(({ ladder }) => ladder ?? []), refresh);
      refresh();
      return dash.no_update;
    },

    // The first press shows the samples, and each later one draws new ones.
    drawSamples: (_presses, view, draw) => ["samples", view === "samples" ? String(Number(draw) + 1) : dash.no_update],
  };
})();
