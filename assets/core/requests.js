// Asks a server callback by writing its request Store, and learns whether it was answered.
"use strict";

(() => {
  const LOST = "The connection to the server is lost.";
  const BUSY = "The server is busy.";
  const REFUSED = "The server refused this request. Reload the page, or press Reset.";
  const waiting = new Map(); // by the request's id
  let count = 0;

  // Dash applies the outputs, and then in a task of its own draws the figures.
  const afterPaint = (then) =>
    setTimeout(() => setTimeout(() => requestAnimationFrame(() => setTimeout(then))));

  // Always resolves: with the data of the reply Store, or with a `problem` in its place.
  lab.ask = (store, request, seconds) => {
    const id = ++count;
    return new Promise((resolve) => {
      waiting.set(id, { store, resolve });
      setTimeout(resolve, 1000 * seconds, { problem: LOST, retry: true });
      dash_clientside.set_props(store, { data: { ...request, id } });
    }).finally(() => waiting.delete(id));
  };

  // The renderer's hook for a finished callback, even one whose outputs it drops because a later
  // request has overtaken it. Its error has no status if nothing answered.
  lab.resolved = ({ inputs, clientside_function }, { data = {}, error }) => {
    const asked = [...waiting].filter(([, { store }]) => store === inputs[0]?.id);
    for (const [id, { store, resolve }] of asked) {
      const reply = data[store.replace(/request$/, "reply")]?.data;
      if (reply?.id === id) afterPaint(() => resolve(reply));
    }
    if (!error || clientside_function) return;
    const retry = !(error.status <= 500) || error.status === 429;
    const problem = [429, 503].includes(error.status) ? BUSY : retry ? LOST : REFUSED;
    // An error does not say which request it answers, so it ends them all.
    for (const [, { resolve }] of asked) resolve({ problem, retry });
    if (!asked.length) lab.toast(retry ? `${problem} Try again.` : problem);
  };

  lab.retryDelay = (failures) => Math.min(1000 * 1.5 ** failures, 4000) * (1 + Math.random() / 2);

  lab.banner = ({ problem = "", retry } = {}) =>
    lab.patch("app-banner", { children: retry ? `${problem} Trying again…` : problem });
})();
