// The browser's half of kcopula_app/ui/page.py and views.py: the address, the tab's memory, and requests.
(() => {
  const dash = (window.dash_clientside ??= {});
  const phone = matchMedia("(max-width: 640px)");
  const asText = (value) => (Array.isArray(value) ? value.join(",") : String(value));
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

  // Browsers refuse too many changes of address, and dragging a slider would make hundreds.
  const MOST_RECENT_WRITES = 6;
  const RECENT_MS = 2000;
  let address = null;
  let recentWrites = 0;

  function writeAddress() {
    const isDue = address.path === location.pathname && address.text !== address.path + location.search;
    if (!isDue || recentWrites >= MOST_RECENT_WRITES) return;
    history.replaceState(history.state, "", address.text + location.hash);
    recentWrites += 1;
    setTimeout(() => {
      recentWrites -= 1;
      writeAddress();
    }, RECENT_MS);
  }

  const defaultOf = (setting, values) => (setting.follows ? values[setting.follows] : setting.default);

  function addressOf(page, values, data) {
    const changed = page.settings.filter((s) => holds(s.shownIf, values) && values[s.name] !== defaultOf(s, values));
    const upload = page.usesData && data.data === "upload";
    const named = upload ? { upload: parseInt(String(data.id).slice(0, 8), 16) % page.uploadMarks } : data;
    const query = new URLSearchParams([
      ["v", page.version],
      ...changed.map((setting) => [setting.name, values[setting.name]]),
      ...(page.usesData ? Object.entries(named) : []),
    ]);
    const search = page.usesData || page.settings.length ? `?${query}`.replaceAll("%2C", ",") : "";
    return { path: location.pathname, text: location.pathname + search, upload };
  }

  function holds(condition, values) {
    return Object.entries(condition).every(([name, allowed]) =>
      values[name].split(",").some((value) => allowed.includes(value)),
    );
  }

  // Resets the settings that made sense only for the earlier data, such as a threshold in their units.
  // The data can change while a page is open, as when another tab presses "Forget my data".
  function resetSettingsOfTheData(page, values) {
    for (const setting of page.settings.filter((s) => s.ofTheDataIf && holds(s.ofTheDataIf, values))) {
      values[setting.name] = setting.default;
      dash.set_props(setting.id, { value: setting.default });
    }
  }

  // The settings that one button last set together, such as a family and its flip, kept for later pages.
  const PICKED = "picked";
  function notePicked(values) {
    const settings = (address?.page.settings ?? []).filter((setting) => setting.id in values);
    const picked = Object.fromEntries(settings.map((setting) => [setting.name, values[setting.id]]));
    if (settings.some((setting) => setting.comesWith in picked)) sessionStorage.setItem(PICKED, JSON.stringify(picked));
  }

  function arrive(page) {
    for (const link of document.querySelectorAll("header nav a")) {
      link.ariaCurrent = link.pathname === page.path ? "page" : null;
    }
    if (location.hash) window.kcopula.scrollToAnchor(location.hash.slice(1));
  }

  const lastSent = new Map();
  const controlsOf = new Map();
  function send(view, request) {
    lastSent.set(view, request);
    dash.set_props(`${view}-request`, { data: request });
  }

  dash.pages = {
    narrow: () => phone.matches,

    remember(page, dataset, ...raw) {
      const remembered = raw.pop();
      const values = {};
      const memory = { ...(remembered?.v === page.version ? remembered : {}), v: page.version };
      const isOpen = address?.page === page;
      const touched = isOpen ? dash.callback_context.triggered.map((one) => one.prop_id) : [];
      page.settings.forEach((setting, index) => (values[setting.name] = asText(raw[index] ?? setting.opened)));
      const data = dataset ?? page.workedExample;
      let described = isOpen ? address.described : page.data;
      if (touched.includes("dataset.data") && !same(data, described)) {
        document.getElementById("data-left-out")?.toggleAttribute("hidden", true);
        resetSettingsOfTheData(page, values);
        described = data;
      }
      memory[page.dataPlace] = described;
      if (page.first !== null) memory.first = page.first;
      for (const setting of page.settings) {
        const value = values[setting.name];
        // Remember only what the user chose: pages may share a setting and yet differ in its default.
        const unchosen = setting.implied ?? defaultOf(setting, values);
        if (value !== unchosen || touched.includes(`${setting.id}.value`)) memory[setting.place] = value;
        else if (memory[setting.place] !== value) delete memory[setting.place];
        const fields = document.querySelectorAll(`[id="${setting.id}-field"], [data-shown-with="${setting.id}"]`);
        for (const field of fields) field.hidden = !holds(setting.shownIf, values);
      }
      if (!same(memory, remembered)) dash.set_props("remembered", { data: memory });
      window.kcopula.offerData();
      if (!isOpen) arrive(page);
      address = { ...addressOf(page, values, data), page, described };
      writeAddress();
      return address.text;
    },

    // When the user changes a family that was picked in the ranking, reset the flip that came with it.
    endWithCompanion(companion, value, page) {
      const setting = page.settings.find(({ id }) => id === dash.callback_context.outputs_list.id);
      const picked = JSON.parse(sessionStorage.getItem(PICKED));
      if (!picked || picked[setting.comesWith] === companion) return dash.no_update;
      sessionStorage.removeItem(PICKED);
      return picked[setting.name] === value ? setting.default : dash.no_update;
    },

    // Dash does not call this while the server is computing `answered`, so one request is in flight at most.
    request(answered, browser, dataset, ...values) {
      const view = dash.callback_context.outputs_list.id;
      controlsOf.set(view, dash.callback_context.inputs_list.slice(3).map(({ id }) => id));
      const wanted = { data: dataset ?? null, values, narrow: phone.matches, since: browser?.since ?? 0 };
      const upToDate = answered && Object.keys(wanted).every((key) => same(wanted[key], answered[key]));
      if (!upToDate) send(view, wanted);
      return String(!upToDate);
    },
  };

  // The Back button keeps the present data and settings, so drop the old ones from the address.
  addEventListener("popstate", () => history.replaceState(null, "", location.pathname + location.hash));

  // Ignore the menu's link to the open page: it would only strip the settings from the address.
  addEventListener(
    "click",
    (event) => {
      const link = event.target.closest?.("header a");
      const plain = !(event.ctrlKey || event.metaKey || event.shiftKey);
      if (plain && link?.pathname === location.pathname) {
        event.preventDefault();
        event.stopPropagation();
      }
    },
    true,
  );

  ((window.kcopula ??= {}).actions ??= {}).preset = (button) => {
    const { values, press } = JSON.parse(button.dataset.preset);
    notePicked(values);
    for (const [id, value] of Object.entries(values)) dash.set_props(id, { value });
    if (press) dash.set_props(press, { n_clicks: Date.now() });
  };

  window.kcopula.actions["go-on"] = (button) => {
    const { path, settings } = JSON.parse(button.dataset.onward);
    const memory = window.dash_component_api.getLayout("remembered").props.data;
    dash.set_props("remembered", { data: { ...memory, ...settings } });
    [...document.querySelectorAll("header nav a")].find((link) => link.pathname === path).click();
  };

  Object.assign(window.kcopula, {
    redrawViews: () => dash.set_props("browser", { data: { since: Date.now() } }),
    // Whether the data or a setting of this view have changed since its request was sent.
    isOutdated(view) {
      const sent = lastSent.get(view);
      const now = (id, name) => window.dash_component_api.getLayout(id)?.props[name] ?? null;
      const values = controlsOf.get(view)?.map((id) => now(id, "value"));
      return Boolean(sent) && !(same(sent.values, values) && same(sent.data, now("dataset", "data")));
    },
    // A view that is marked busy while Dash is loading nothing for it has lost its request.
    repeatLostRequests() {
      for (const { id } of document.querySelectorAll('.view[aria-busy="true"]:not([data-dash-is-loading])')) {
        if (lastSent.has(id)) send(id, lastSent.get(id));
      }
    },
    currentLink: () =>
      address?.path === location.pathname
        ? { url: location.origin + address.text + location.hash, upload: address.upload }
        : { url: location.href },
  });
  phone.addEventListener("change", window.kcopula.redrawViews);
})();
