// The PNG, SVG and CSV buttons of kcopula_app/ui/components/cards.py, and those of kcopula_app/ui/downloads.py.
(() => {
  const LONGEST_NAME = 80;
  const FEW_WORDS = 2;
  const CHECK_MS = 1000;
  const UNSENT_MS = 30_000;
  const cardOf = (button) => button.closest(".card");

  const status = Object.assign(document.createElement("p"), { id: "export-status" });
  status.setAttribute("role", "status");
  document.body.append(status);
  const working = new Set();
  let failed = false;

  function announce(state, message) {
    status.dataset.state = state;
    status.textContent = message;
  }

  // Runs an export, with a spinner on its button and a message in the status line until it ends.
  async function showWhile(button, work) {
    if (!working.size) failed = false;
    working.add(button);
    button.setAttribute("aria-busy", "true");
    announce("working", "Preparing the file…");
    try {
      await work(button);
    } catch {
      failed = true;
    }
    working.delete(button);
    button.removeAttribute("aria-busy");
    if (failed) announce("failed", "The file could not be prepared.");
    else if (!working.size) announce("ready", "The file is ready.");
  }

  // Ignore a press on a button that is still working. Any other click clears the last failure.
  addEventListener(
    "click",
    (event) => {
      if (working.has(event.target.closest?.("button"))) event.stopPropagation();
      else if (status.dataset.state === "failed") announce("idle", "");
    },
    true,
  );

  // Drawing a large image blocks the page, so wait until the spinner is on the screen.
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

  // Resolves when the `export_callback` whose output is `sign` has sent its file, and rejects if it fails.
  function answered(sign) {
    const receipt = sign.dataset.exported;
    const asked = Date.now();
    let sent = false;
    return new Promise((resolve, reject) => {
      function check() {
        const loading = sign.hasAttribute("data-dash-is-loading");
        sent ||= loading;
        if (sign.dataset.exported !== receipt) end(resolve);
        else if (!loading && (sent || Date.now() - asked > UNSENT_MS)) end(reject);
      }
      function checkPage() {
        if (!sign.isConnected || document.querySelector("#server-outage:not([hidden])")) end(reject);
        else check();
      }
      function end(settle) {
        observer.disconnect();
        clearInterval(timer);
        settle();
      }
      const observer = new MutationObserver(check);
      const timer = setInterval(checkPage, CHECK_MS);
      observer.observe(sign, { attributes: true });
      check();
    });
  }

  // Dash drops a callback's answer when it is called again, so a view's files go one at a time.
  const lastOfView = new Map();
  function askView(view, name) {
    const sign = document.getElementById(`${view}-export`);
    async function ask() {
      if (!sign.isConnected) throw new Error("The page was left.");
      await painted(); // by which time Dash has finished with the last one
      const answer = answered(sign);
      window.dash_clientside.set_props(`${view}-wanted`, { data: { name, time: Date.now() } });
      return answer;
    }
    lastOfView.set(view, Promise.resolve(lastOfView.get(view)).then(ask, ask));
    return lastOfView.get(view);
  }

  function save(file, name) {
    const href = URL.createObjectURL(file);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  // A title as short as "The values" does not say what is drawn, so the axes' titles follow it.
  function imageName(title, { xaxis, yaxis }) {
    const wordsOf = (text) => text.toLowerCase().replace(/&#?\w+;|<br>/g, " ").match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
    const axes = [yaxis, xaxis].flatMap((axis) => axis?.title?.text || []).join(" against ");
    const words = wordsOf(wordsOf(title).length <= FEW_WORDS ? `${title} ${axes}` : title);
    while (words.join("-").length > LONGEST_NAME) words.pop();
    return words.join("-") || "chart";
  }

  async function saveImage(button, format) {
    await painted();
    const title = cardOf(button).querySelector("h2").textContent;
    const { draw, formats } = window.kcopula.paper;
    const drawn = await draw(cardOf(button).querySelector(".js-plotly-plot"), title);
    save(await formats[format](drawn), `${imageName(title, drawn.layout)}.${format}`);
  }

  function saveTable(button) {
    const name = cardOf(button).id;
    const { view, csv } = button.dataset;
    return view ? askView(view, name) : save(new Blob([csv], { type: "text/csv" }), `${name}.csv`);
  }

  Object.assign(((window.kcopula ??= {}).actions ??= {}), {
    "save-png": (button) => showWhile(button, () => saveImage(button, "png")),
    "save-svg": (button) => showWhile(button, () => saveImage(button, "svg")),
    "save-csv": (button) => showWhile(button, saveTable),
    export: (button) => showWhile(button, answered),
  });
})();
