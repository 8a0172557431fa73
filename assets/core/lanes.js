// A lane is a Dash callback between two stores, with at most one request in flight.
"use strict";

(() => {
  const PATIENCE_MS = { open: 10000, lead: 10000, fast: 10000, slow: 40000 };
  const LOST = {
    problem: "The connection to the server is lost. Trying again…",
    retry: true,
    lost: true,
  };
  const BUSY = { problem: "The server is busy. Trying again…", retry: true };
  const REFUSED = { problem: "The server refused this request. Reload the page, or press Reset." };

  const waiting = {};
  let sent = 0;

  // Always resolves: with the server's reply, or with a `problem` in its place.
  lab.ask = (lane, request) =>
    new Promise((resolve) => {
      const id = ++sent;
      const timer = setTimeout(() => finish(lane, id, LOST), PATIENCE_MS[lane]);
      waiting[lane] = { id, timer, resolve };
      dash_clientside.set_props(`lane-${lane}-request`, { data: { ...request, id } });
    });

  lab.retryDelay = (failures) => Math.min(400 * 2 ** failures, 4000) * (0.75 + Math.random() / 2);

  function finish(lane, id, reply) {
    const request = waiting[lane];
    if (request?.id !== id) return;
    delete waiting[lane];
    clearTimeout(request.timer);
    request.resolve(reply);
  }

  window.dash_clientside = window.dash_clientside || {};
  dash_clientside.lab = {
    start: () => void setTimeout(() => lab.emit("start")),
    receive: (reply) => void (reply && finish(reply.lane, reply.id, reply)),
  };

  // Dash tells no script that a callback's request failed, so the requests are watched here.
  const nativeFetch = window.fetch;
  window.fetch = (url, options) => {
    const response = nativeFetch(url, options);
    const lane = /^\{"output":"lane-(\w+)-reply/.exec(options?.body)?.[1];
    const id = waiting[lane]?.id;
    if (id) {
      response.then(
        ({ ok, status }) => ok || finish(lane, id, failure(status)),
        () => finish(lane, id, LOST),
      );
    }
    return response;
  };

  function failure(status) {
    if (status === 429 || status === 503) return BUSY;
    return status > 500 ? LOST : REFUSED;
  }
})();
