// The address bar and the history. dcc.Location would add an entry for every move of a slider.
"use strict";

(() => {
  const WRITE_EVERY_MS = 400; // Safari refuses more than 100 writes in 30 seconds
  let links = null; // the server's spelling of the last valid state
  const carried = {}; // the last link's parts: the shared one by instrument, and a page's own
  let [shown, newEntry, timer] = [null, false, null];

  const here = () => location.pathname + location.search;
  const search = (query) => [query, lab.displayQuery()].filter(Boolean).join("&");
  const menu = () => document.querySelectorAll(".app-header nav a");

  function write() {
    clearTimeout(timer);
    timer = null;
    if (!links || lab.opening || here() !== shown) return;
    const url = Object.assign(new URL(location), { search: search(links.page) });
    if (url.href !== location.href) history[newEntry ? "pushState" : "replaceState"](null, "", url);
    [shown, newEntry] = [here(), false];
    for (const link of menu()) link.search = search(carried[link.className.slice("for-".length)]);
  }

  async function open(failures = 0) {
    // A dcc.Link, which leaves a state in the history, takes the contract along if it has no query.
    const request = {
      path: location.pathname,
      query: location.search.slice(1),
      carried: history.state ? carried : {},
      shown: lab.opening ? null : lab.page?.id,
      panel: lab.panel(),
    };
    lab.opening = request;
    [shown, newEntry] = [here(), false];
    document.documentElement.removeAttribute("data-idle");
    lab.emit("leave");
    const reply = await lab.ask("open-request", request, 10);
    if (request !== lab.opening) return;
    lab.banner(reply);
    lab.byId("app-page").toggleAttribute("data-failed", Boolean(reply.problem));
    const again = () => request === lab.opening && open(failures + 1);
    if (reply.retry) setTimeout(again, lab.retryDelay(failures));
    if (reply.problem) return;
    Object.assign(lab, { opening: null, page: reply.page, state: reply.state });
    document.title = reply.page.title;
    document.documentElement.dataset.panel = reply.page.panel;
    for (const link of menu()) link.ariaCurrent = link.pathname === reply.page.path ? "page" : null;
    history.replaceState(null, ""); // so that Back to here carries nothing
    lab.emit("form", { ...reply.form, current: true });
    lab.emit("opened", reply);
    write();
    if (reply.fresh && location.hash) location.replace(location.hash); // now that it is there
  }

  lab.navigate = () => void (here() !== shown && open());
  lab.link = () => {
    write();
    return location.href;
  };

  lab.reset = () => {
    write();
    history.pushState(null, "", location.pathname);
    open();
  };

  lab.controls = () => {
    lab.patch("app-code", { children: "" });
    return { instrument: lab.page.instrument, state: { ...lab.state }, at: performance.now() };
  };
  lab.pin = async () => {
    const problem = await lab.checked();
    if (problem) lab.toast(`Not pinned. ${problem}`);
    else lab.set({ pin: links.contract }, { key: "", remember: true });
  };

  lab.on("form", (form) => {
    if (!form.valid || (newEntry && !form.current)) return;
    links = form.links;
    Object.assign(carried, { [lab.page.instrument]: links.shared, [lab.page.id]: links.own });
    if (newEntry) write();
    else timer ??= setTimeout(write, WRITE_EVERY_MS);
  });
  lab.on("change", ({ remember }) => {
    if (remember) write();
    newEntry ||= Boolean(remember);
  });
  lab.on("display", write);
  lab.delegate("click", "a", write);
  addEventListener("popstate", lab.navigate);
})();
