// Fetches the ladders of kcopula_app/features/bandwidth/ladder.py, and reads them between their rungs.
(() => {
  const MOST_KEPT = 24;
  const RETRY_MS = 10_000;
  const kept = new Map(); // by the request that gave each, the latest last

  // The server sent changes, from value to value and from rung to rung, so add them up again.
  function unpackLayer(bytes, rungs, size) {
    const count = rungs * size;
    const codes = new Int16Array(count);
    for (let start = 0; start < count; start += size) {
      for (let at = start, change = 0; at < start + size; at++) {
        change = (change + bytes[at] + 256 * bytes[count + at]) & 0xffff;
        codes[at] = start ? codes[at - size] + change : change;
      }
    }
    return codes;
  }

  function unpack(bytes) {
    let start = bytes.indexOf("\n".charCodeAt(0)) + 1;
    const { stops, rungs, texts, layers } = JSON.parse(new TextDecoder().decode(bytes.subarray(0, start)));
    for (const layer of layers) {
      layer.codes = unpackLayer(bytes.subarray(start), rungs.length, layer.size);
      start += layer.codes.byteLength;
    }
    const byName = Object.fromEntries(layers.map((layer) => [layer.name, layer]));
    return {
      has: (h) => stops.includes(h),
      texts: (h) => texts[stops.indexOf(h)],
      values(name, h) {
        // While one picture gives way to another, the ladder may already be that of the next.
        if (!(name in byName)) return null;
        const { codes, size, step } = byName[name];
        const above = Math.max(1, rungs.findIndex((rung) => rung >= h));
        const share = Math.log(h / rungs[above - 1]) / Math.log(rungs[above] / rungs[above - 1]);
        const values = new Float32Array(size);
        for (let at = 0, from = (above - 1) * size; at < size; at++, from++) {
          values[at] = step * (codes[from] + share * (codes[from + size] - codes[from]));
        }
        return values;
      },
    };
  }

  async function download({ url, request }) {
    const headers = { "Content-Type": "application/json" };
    const isWanted = () => lastNeeded.some((one) => one.request === request);
    const answer = await fetch(url, { method: "POST", headers, body: request, isWanted });
    if (answer.status === 204) return; // it took long, and the page no longer needs it
    if (!answer.ok) throw new Error(answer.statusText);
    kept.set(request, unpack(new Uint8Array(await answer.arrayBuffer())));
    if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value);
  }

  // One request is in flight at most, and a ladder that the page no longer needs is never asked for.
  let queue = [];
  let lastNeeded = [];
  let loading = null;
  let onChange;
  const failed = new Set();

  async function loadQueue() {
    while (queue.length) {
      const { request } = (loading = queue.shift());
      // Without its ladder, a slider asks the server at each step, and the view says what is wrong.
      await download(loading).catch(() => {
        failed.add(request);
        setTimeout(() => failed.delete(request), RETRY_MS);
      });
      loading = null;
      onChange();
    }
  }

  (window.kcopula ??= {}).ladders = {
    get: (wanted) => kept.get(wanted?.request),
    isAwaited: ({ request }) => [loading, ...queue].some((one) => one?.request === request),
    load(needed, listener) {
      queue = needed.filter(({ request }) => !kept.has(request) && !failed.has(request) && request !== loading?.request);
      lastNeeded = needed;
      onChange = listener;
      if (!loading) loadQueue();
    },
  };
})();
