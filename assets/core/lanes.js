// Calls the Dash callbacks of dashboard/lanes.py.
//
// They are posted from here, not by Dash's renderer, which tells no script that a request has
// failed, and whose bookkeeping for one callback takes longer than pricing the whole curve.
"use strict";

(() => {
  const PATIENCE_MS = { open: 10000, lead: 10000, fast: 30000, slow: 60000 };
  const LOST = {
    problem: "The connection to the server is lost. Trying again…",
    retry: true,
    lost: true,
  };
  const BUSY = { problem: "The server is busy. Trying again…", retry: true };
  const REFUSED = { problem: "The server refused this request. Reload the page, or press Reset." };

  lab.prefix = JSON.parse(lab.byId("_dash-config").textContent).requests_pathname_prefix;

  // Always resolves: with the server's reply, or with a `problem` in its place. Aborting `call`
  // hangs up, which stops the server's work.
  lab.ask = async (lane, request, call = new AbortController()) => {
    const timer = setTimeout(() => call.abort(), PATIENCE_MS[lane]);
    const [input, output] = [`lane-${lane}-request`, `lane-${lane}-reply`];
    try {
      const response = await fetch(`${lab.prefix}_dash-update-component`, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        signal: call.signal,
        body: JSON.stringify({
          output: `${output}.data`,
          outputs: { id: output, property: "data" },
          inputs: [{ id: input, property: "data", value: request }],
          changedPropIds: [`${input}.data`],
        }),
      });
      if (response.ok) return (await response.json()).response[output].data;
      if ([429, 503].includes(response.status)) return BUSY;
      return response.status > 500 ? LOST : REFUSED;
    } catch {
      return LOST;
    } finally {
      clearTimeout(timer);
    }
  };

  lab.retryDelay = (failures) => Math.min(400 * 2 ** failures, 4000) * (0.75 + Math.random() / 2);

  // Dash calls this once it has drawn the shell.
  window.dash_clientside = window.dash_clientside || {};
  dash_clientside.lab = { start: () => void setTimeout(() => lab.emit("start")) };
})();
