// The address bar and the history. dcc.Location would add an entry for every move of a slider.
"use strict";

(() => {
  const WRITE_EVERY_MS = 400; // Safari refuses more than 100 writes in 30 seconds
  const OURS = { written: true }; // a dcc.Link's own entry in the history has an empty state
  let links = null; // the server's spelling of the last valid state
  let [shown, newEntry, timer] = [null, false, null];

  const here = () => location.pathname + location.search;
  const search = (query) => [query, lab.displayQuery()].filter(Boolean).join("&").replace(/^./, "?$&");

  function write() {
    clearTimeout(timer);
    timer = null;
    if (!links || lab.opening || here() !== shown) return;
    const url = location.pathname + search(links.page);
    if (url !== shown || !history.state?.written) {
      history[newEntry && url !== shown ? "pushState" : "replaceState"](OURS, "", url + location.hash);
    }
    [shown, newEntry] = [here(), false];
    for (const link of document.querySelectorAll(".app-header nav a")) link.search = search(links.shared);
  }

  async function open(failures = 0) {
    const [page, opening] = [lab.opening ? null : lab.page?.id, (lab.opening = {})];
    // A link with no query of its own takes the contract along.
    const carries = links && !location.search && history.state && !history.state.written;
    const query = carries ? links.shared : location.search.slice(1);
    const request = { path: location.pathname, query, shown: page };
    [shown, newEntry] = [here(), false];
    document.documentElement.removeAttribute("data-idle");
    lab.emit("leave");
    const reply = await lab.ask("open-request", request, 10);
    if (opening !== lab.opening) return;
    lab.banner(reply);
    lab.byId("app-page").toggleAttribute("data-failed", Boolean(reply.problem));
    if (reply.retry) setTimeout(() => opening === lab.opening && open(failures + 1), lab.retryDelay(failures));
    if (reply.problem) return;
    Object.assign(lab, { opening: null, page: reply.page, state: reply.state });
    document.title = reply.page.title;
    document.documentElement.dataset.panel = reply.page.panel;
    for (const link of document.querySelectorAll(".app-header nav a")) {
      link.ariaCurrent = link.pathname === reply.page.path ? "page" : null;
    }
    lab.emit("form", { ...reply.form, current: true });
    lab.emit("opened", reply);
    write();
    if (reply.fresh) lab.byId(location.hash.slice(1))?.scrollIntoView();
  }

  lab.navigate = () => void (here() !== shown && open());
  lab.link = () => (write(), location.href);

  lab.reset = () => {
    write();
    history.pushState(OURS, "", location.pathname);
    open();
  };

  lab.pin = () => lab.set({ pin: links.contract }, { key: "", remember: true });

  lab.on("form", (form) => {
    if (!form.valid || (newEntry && !form.current)) return;
    links = form.links;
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
