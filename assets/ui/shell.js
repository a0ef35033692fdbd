// The shell: buttons that need no server, and the watch on the server's health.
(() => {
  const kcopula = (window.kcopula ??= {});
  const byId = (id) => document.getElementById(id);

  let toastTimer;
  function toast(message) {
    byId("toast").textContent = message;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => (byId("toast").textContent = ""), 5000);
  }

  // navigator.clipboard does not exist on a class server that is reached over plain HTTP.
  async function copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch {
      const focused = document.activeElement;
      const box = Object.assign(document.createElement("textarea"), { value: text, className: "unseen" });
      document.body.append(box);
      box.select();
      const copied = document.execCommand("copy");
      box.remove();
      focused.focus();
      return copied;
    }
  }

  const actions = Object.assign((kcopula.actions ??= {}), {
    skip: () => byId("main").focus(),
    async "copy-link"() {
      const { url, upload } = kcopula.currentLink();
      if (!(await copy(url))) return toast("The browser refused. Copy the address bar instead.");
      toast(upload ? "Link copied. It holds these settings, but not your data." : "Link copied.");
    },
    async "copy-code"(button) {
      const copied = await copy(button.parentElement.querySelector("code").textContent);
      toast(copied ? "Python copied." : "The browser refused. Select the lines and copy them.");
    },
  });

  addEventListener("click", (event) => {
    if (byId("app-notice")?.textContent && !event.target.closest("#app-notice")) {
      window.dash_clientside.set_props("app-notice", { children: null });
    }
    const button = event.target.closest?.("[data-action]");
    if (button) actions[button.dataset.action](button);
  });

  // Formulas are typeset after the page appears and move what follows, so hold the anchor in place.
  kcopula.scrollToAnchor = (id) => {
    const follow = new ResizeObserver(() => byId(id)?.scrollIntoView());
    follow.observe(byId("main"));
    for (const type of ["wheel", "keydown", "pointerdown"]) {
      addEventListener(type, () => follow.disconnect(), { once: true });
    }
  };

  const HEALTH_INTERVAL_MS = 5000;
  const HEALTH_TIMEOUT_MS = 10_000;
  let outage = null;

  async function currentOutage(url) {
    try {
      const answer = await fetch(url, { cache: "no-store", signal: AbortSignal.timeout(HEALTH_TIMEOUT_MS) });
      if (answer.ok) return null;
      // A proxy answers for a dead server too, but not in JSON.
      return answer.headers.get("content-type")?.includes("json") ? "store" : "server";
    } catch {
      return "server";
    }
  }

  // A link that was followed during an outage changed only the address, so load its page now.
  function finishLeavingPage() {
    const { pathname } = location;
    if (document.querySelector("header nav a[aria-current]")?.pathname === pathname) return;
    const { router } = byId("shell").dataset;
    if (router) window.dash_clientside.set_props(router, { pathname });
    else location.reload();
  }

  async function watchHealth() {
    const shell = byId("shell");
    // Nothing is asked of the server while a slider is held.
    if (shell && !shell.querySelector("[data-held]")) {
      const before = outage;
      outage = await currentOutage(shell.dataset.health);
      for (const part of ["server", "store"]) byId(`${part}-outage`).hidden = outage !== part;
      shell.toggleAttribute("data-outage", Boolean(outage));
      if (!outage) (before ? kcopula.redrawViews : kcopula.repeatLostRequests)();
      if (!outage) kcopula.resumeChanges(Boolean(before));
      if (!outage && before) finishLeavingPage();
    }
    setTimeout(watchHealth, HEALTH_INTERVAL_MS);
  }
  setTimeout(watchHealth, HEALTH_INTERVAL_MS);
})();
