// The browser's half of a change on the Data page. kcopula_app/features/data/changes.py describes the flow.
(() => {
  const dash = (window.dash_clientside ??= {});
  const kcopula = (window.kcopula ??= {});
  const byId = (id) => document.getElementById(id);
  const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);

  const SEEDS = 2 ** 32;
  const MOST_TRIES = 3; // of one change, while the server seems to be up
  const NOT_APPLIED = "A change on the Data page was not applied.";
  const TOO_LARGE =
    "It is larger than the server, or a proxy in front of it, takes in one request. Try a smaller file, with fewer rows or columns.";

  // Each entry has a `change`, which may be a promise. Only the first has been sent; `isLost` if no answer came.
  let queue = [];
  let ticket = 0;
  let opened = null; // the page's declaration, which is a new object at each visit
  let shown = {}; // the controls' values, to tell a change by the user from one that draw() made
  let accepted = {}; // their values as the server last confirmed them, to restore after a failure

  const isOpening = (entry) => same(entry.change, {}) && !(entry.change instanceof Promise);
  // The first request has become a job, and what follows makes its answer needless. deferred.js then gives it up.
  const isOvertaken = () => queue.slice(1).some(({ change }) => isOpening(queue[0]) || change.press === "forget");
  kcopula.isOvertaken = (output) => output === "data-answer" && isOvertaken();
  const say = (message) => dash.set_props("app-notice", { children: message });

  function submit(change) {
    queue.push({ change, tries: 0 });
    if (queue.length === 1 || (queue[0].isLost && !byId("shell").hasAttribute("data-outage"))) send();
    showQueue();
  }

  async function send() {
    const [entry] = queue;
    Object.assign(entry, { ticket: ++ticket, isLost: false });
    let change;
    try {
      change = await entry.change;
    } catch {
      return giveUp("The browser could not open that file. Is it a folder, or open in another program?");
    }
    const choices = JSON.parse(sessionStorage.getItem("data-choices"))?.choices;
    const request = { ticket: entry.ticket, change, choices, in_other_tabs: kcopula.usesOfOtherTabs() };
    dash.set_props("data-request", { data: request });
  }

  // Dash does not pass on why a request failed, and one that was too large would only be refused again.
  const { fetch } = window;
  window.fetch = async (address, options) => {
    const [entry] = queue;
    const answer = await fetch(address, options);
    if (entry && answer.status === 413 && String(options?.body).includes('"data-request"')) entry.isTooLarge = true;
    return answer;
  };

  function next() {
    queue.shift();
    if (queue.length) send();
    showQueue();
  }

  function showQueue() {
    const isWaiting = queue.some((entry) => !isOpening(entry));
    const isLost = Boolean(queue[0]?.isLost);
    byId("unapplied-change").hidden = !(isWaiting && isLost);
    byId("shell").toggleAttribute("data-reading", queue.length > 0 && !isLost);
    byId("data-message")?.setAttribute("aria-busy", queue.length > 0 && !isLost);
    // A reload loses the queue, so leave a note for the new page to report.
    if (isWaiting) sessionStorage.setItem("data-unapplied", "true");
    else sessionStorage.removeItem("data-unapplied");
  }

  function giveUp(cause) {
    say(isOpening(queue[0]) ? cause : `${NOT_APPLIED} ${cause}`);
    draw(Object.fromEntries(Object.entries(accepted).map(([id, value]) => [id, { value }])));
    next();
  }

  // Sets the controls as the server answered, except those with a newer change still in the queue.
  function draw(propsById) {
    if (!byId("page-data")) return;
    const waiting = queue.slice(1).flatMap((entry) => Object.keys(entry.change.set ?? {}));
    for (const [id, props] of Object.entries(propsById)) {
      if ("value" in props) accepted[id] = props.value;
      if (waiting.includes(id)) continue;
      if ("value" in props) shown[id] = props.value;
      const present = window.dash_component_api.getLayout(id).props;
      const changed = Object.entries(props).filter(([name, value]) => !same(value, present[name]));
      if (changed.length) dash.set_props(id, Object.fromEntries(changed));
    }
  }

  function use(answer, current) {
    const { choices, uses, props, problem } = answer;
    sessionStorage.setItem("data-choices", JSON.stringify({ choices, uses }));
    // If a link has brought other data since the request, keep those: they were chosen later.
    const isNew = same(current, answer.before) && !same(current, choices.reference);
    if (isNew) dash.set_props("dataset", { data: choices.reference });
    kcopula.noteUses();
    draw(props);
    if (isOpening(queue[0])) return;
    if (byId("page-data")) dash.set_props("data-forgotten", { children: null });
    if (problem) report(problem);
  }

  function report(problem) {
    const [entry, ...later] = queue;
    // A refused choice stays set, so if more changes are queued, their answers will say whether it still fails.
    const isChoice = Boolean(entry.change.set);
    if (isChoice && !later.every(isOpening)) return;
    const staysOnPage = byId("page-data") && (isChoice || !later.length);
    if (staysOnPage) requestAnimationFrame(() => byId("data-message")?.scrollIntoView({ block: "nearest" }));
    else say(`${NOT_APPLIED} ${problem}`);
  }

  dash.data = {
    nextSeed: (_clicks, seed) => String(((parseInt(seed, 10) || 0) + 1) % SEEDS),

    noteControls(declaration) {
      const controls = dash.callback_context.inputs_list.slice(1);
      const values = Object.fromEntries(controls.map(({ id, value }) => [id, value ?? null]));
      // A menu empties itself when its options change, but the user cannot empty one.
      const changed = Object.entries(values).filter(([id, value]) => value !== null && value !== shown[id]);
      shown = values;
      if (declaration !== opened) {
        [opened, accepted] = [declaration, { ...values }];
        submit({});
      } else if (changed.length) submit({ set: Object.fromEntries(changed) });
      return dash.no_update;
    },

    // Dash calls this only once the request has ended, with or without an answer.
    receive(answer, request, current) {
      const [entry] = queue;
      if (entry?.ticket !== request.ticket) return;
      if (answer?.ticket !== request.ticket) {
        if (isOvertaken()) return next();
        if (entry.isTooLarge) return giveUp(TOO_LARGE);
        entry.isLost = true;
        if (++entry.tries < MOST_TRIES) return showQueue();
        return giveUp("The server did not take it. If it was a large file, try a smaller one.");
      }
      if (answer.failure) return giveUp(answer.failure);
      if (answer.forgotten) {
        entry.isDone = true;
        kcopula.forgetInEveryTab();
        draw({ "data-forgotten": { children: "Your files, pairs and results have been deleted." } });
      } else if (!entry.isForgotten) use(answer, current);
      next();
    },
  };

  // shell.js calls this after each successful check of the server's health.
  kcopula.resumeChanges = (afterOutage) => {
    // Only one outage earns new tries, since a large file may itself be the cause of each.
    if (afterOutage && queue.length && !queue[0].hasMetOutage) Object.assign(queue[0], { tries: 0, hasMetOutage: true });
    if (queue[0]?.isLost) send();
    else if (afterOutage && byId("page-data")) submit({});
    if (queue.length) showQueue();
  };

  // After "Forget my data" the page is emptied at once, since the server may be slow to draw it again.
  const EMPTIED = {
    "data-message": { children: null },
    "data-previews": { children: null },
    "data-no-file": { hidden: false },
    "data-has-file": { hidden: true },
  };
  addEventListener("kcopula-forgotten", () => {
    const [entry] = queue;
    if (!entry?.isDone) {
      queue = entry && !entry.isLost ? [Object.assign(entry, { isForgotten: true })] : [];
      // A request that is under way may store data again, so follow it with another "forget".
      if (queue.length && !isOpening(entry)) submit({ press: "forget" });
    }
    if (byId("page-data")) {
      draw(EMPTIED);
      dash.set_props("data-cells", { value: "" });
      submit({});
    }
    showQueue();
  });

  kcopula.submitChange = submit;
  (kcopula.actions ??= {})["change-data"] = (button) => submit(JSON.parse(button.dataset.change));

  let wasCutShort = sessionStorage.getItem("data-unapplied");
  kcopula.reportLostChange = () => {
    if (!wasCutShort) return;
    wasCutShort = null;
    sessionStorage.removeItem("data-unapplied");
    say(`${NOT_APPLIED} The dashboard was loaded anew before the server had answered.`);
  };
})();
