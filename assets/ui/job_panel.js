// The browser's half of a job panel. kcopula_app/ui/job_panel.py describes the flow.
(() => {
  const SILENCE_MS = 8000;
  const OUTAGE_RETRY_MS = 3000;
  const NO_ANSWER = "The server is not answering. When it is back, you can run this again.";

  const dash = (window.dash_clientside ??= {});
  const alarms = new Map();
  let lastTicket = 0;

  // Dash stops polling for good when a request fails, so a timer asks again if no report comes.
  function setAlarm(panel, milliseconds, action = "retry") {
    clearTimeout(alarms.get(panel));
    if (milliseconds === null) return;
    const ring = () => {
      if (document.getElementById(`${panel}-job`)) {
        dash.set_props(`${panel}-alarm`, { data: { action, time: Date.now() } });
      }
    };
    alarms.set(panel, setTimeout(ring, milliseconds));
  }

  const isActive = (status) => status.state === "waiting" || status.state === "running";
  const sameOutcome = (a, b) => a?.run_id === b?.run_id && a?.revision === b?.revision;
  const outcomeOf = ({ run_id, revision }) => (revision === null ? null : { run_id, revision });

  // Turns a click, a changed input or the timer into a request to the server.
  function ask(_runs, _cancels, alarm, ...values) {
    const [rootId, status] = values.slice(-2);
    const panel = rootId.replace(/-job$/, "");
    const triggers = dash.callback_context.triggered.filter((t) => t.value).map((t) => t.prop_id);
    let action = status ? "change" : "open";
    if (triggers.includes(`${panel}-alarm.data`)) {
      // A view has found no stored result. That matters only if the panel says that the run has finished.
      const finished = document.getElementById(rootId)?.dataset.state === "done";
      if (alarm.action !== "missing" || alarm.certain || finished) action = alarm.action;
      else if (dash.callback_context.triggered.length === 1) return dash.no_update;
    }
    if (triggers.includes(`${panel}-cancel.n_clicks`)) action = "cancel";
    if (triggers.includes(`${panel}-run.n_clicks`)) action = "run";
    setAlarm(panel, SILENCE_MS);
    return { panel, action, ticket: ++lastTicket, tab: kcopula.tab(), open_tabs: kcopula.openTabs() };
  }

  function accept(report, request, shown, drawn) {
    if (report?.ticket !== String(request?.ticket)) return [dash.no_update, dash.no_update];
    const outcome = outcomeOf(report);
    const settled = sameOutcome(shown, drawn);
    // Hold back a partial result until the last one is drawn, or each would cancel the drawing before it.
    const wait = !settled && isActive(report) && outcome?.run_id === shown?.run_id;
    const upToDate = settled && sameOutcome(outcome, shown);
    return [report, wait || upToDate ? dash.no_update : outcome];
  }

  function pending(request, status) {
    if (request?.action === "resume" && isActive(status)) return status;
    if (request?.action !== "retry") {
      return { state: "checking", message: request?.action === "run" ? "Starting…" : "" };
    }
    return status?.state === "offline" ? status : { state: "offline", message: NO_ANSWER };
  }

  // The panel's text, progress bar and buttons, in the order of the callback's outputs.
  function paint(request, latest, drawn) {
    const answered = Boolean(latest) && latest.ticket === String(request?.ticket);
    const current =
      answered &&
      (isActive(latest)
        ? !drawn || drawn.run_id === latest.run_id
        : sameOutcome(outcomeOf(latest), drawn));
    const status = current || (answered && isActive(latest)) ? latest : pending(request, latest);
    const active = isActive(status);
    if (request && answered && status.rest_ms) {
      setAlarm(request.panel, status.rest_ms, "resume");
    } else if (request && answered && status.state === "abandoned") {
      setAlarm(request.panel, 0, "open"); // this page was only asleep, and does want the run
    } else if (request) {
      const outage = current && status.state === "offline";
      setAlarm(request.panel, outage ? OUTAGE_RETRY_MS : active || !current ? SILENCE_MS : null);
    }
    const fraction = status.fraction ?? null;
    const working = active && status.subject === "run";
    const starting = !current && ["open", "run"].includes(request?.action);
    return [
      status.state,
      status.message,
      fraction === null ? null : String(fraction),
      fraction === null ? "" : `${Math.floor(100 * fraction)}%`,
      working,
      !active,
      String(!current),
      String(working || starting),
    ];
  }

  dash.jobs = { ask, accept, paint };
})();
