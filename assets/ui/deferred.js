// The browser's half of kcopula_app/server/jobs/deferred_answers.py. The server answers a costly request with 202,
// and this waits for the real response. So Dash, and whoever else calls fetch, sees only a slow request.
(() => {
  const FIRST_POLL_MS = 100;
  const SLOWEST_POLL_MS = 1000;
  const SHOWN_AFTER_MS = 700;
  // A dragged slider outdates every request at once, and would never draw if each were given up.
  const GIVEN_UP_AFTER_MS = 2000;
  const MOST_LOSSES = 2;

  const plainFetch = window.fetch.bind(window);
  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  const reports = new Map(); // of the requests that have been waiting for a while

  function paint() {
    const box = document.getElementById("deferred-work");
    if (!box) return;
    const all = [...reports.values()];
    const running = all.filter((report) => report.state === "running");
    const fraction = all.reduce((sum, report) => sum + (report.fraction ?? 0), 0) / all.length;
    const message = running.length ? "Working on these data…" : (all[0]?.message ?? "");
    const [text, bar] = box.children;
    box.hidden = !all.length;
    if (text.textContent !== message) text.textContent = message;
    if (fraction) bar.value = fraction;
    else bar.removeAttribute("value");
  }

  // A request is wanted while the part of the page that it fills is there, with the same settings.
  function wantedWhile(options) {
    const { pathname } = location;
    if (options.isWanted) return () => location.pathname === pathname && options.isWanted();
    const id = /^\{"output":"\.*([^.]+)\./.exec(options.body)?.[1];
    if (!document.getElementById(id)) return () => !window.kcopula.isOvertaken(id);
    return () => Boolean(document.getElementById(id)) && !window.kcopula.isOutdated(id);
  }

  // Gives the response, or 410 if the run has ended without one, or 204 if it is no longer wanted.
  async function poll(accepted, isWanted) {
    const address = accepted.headers.get("Location");
    const started = performance.now();
    let report = await accepted.json();
    try {
      for (;;) {
        const waited = performance.now() - started;
        if (waited > GIVEN_UP_AFTER_MS && !isWanted()) {
          plainFetch(address, { method: "DELETE" }).catch(() => {});
          return new Response(null, { status: 204 });
        }
        if (waited > SHOWN_AFTER_MS) reports.set(accepted, report);
        paint();
        await pause(report.rest_ms || Math.min(FIRST_POLL_MS + waited / 10, SLOWEST_POLL_MS));
        // The job outlasts a restart of the server, so the polls go on through one.
        const answer = await plainFetch(address).catch(() => null);
        if (answer?.status === 202) report = await answer.json();
        else if (answer && (answer.status < 500 || answer.headers.has("Kcopula-Answer"))) return answer;
      }
    } finally {
      reports.delete(accepted);
      paint();
    }
  }

  window.fetch = async (url, options) => {
    if (options?.method !== "POST") return plainFetch(url, options);
    const headers = new Headers(options.headers);
    headers.set("Prefer", "respond-async");
    const isWanted = wantedWhile(options);
    for (let losses = 0; ; ) {
      let answer = await plainFetch(url, { ...options, headers });
      if (answer.status === 202) answer = await poll(answer, isWanted);
      if (answer.status !== 410 || headers.has("Kcopula-Failed")) return answer;
      // Ask again: for a new run, or so that the server can put the reason where the answer would be.
      const { state, run_id } = await answer.json();
      if (state === "failed" || (state === "lost" && ++losses > MOST_LOSSES)) headers.set("Kcopula-Failed", run_id);
    }
  };
})();
