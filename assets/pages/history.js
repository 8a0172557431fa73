// The History page's file. It is held here, and its closes travel in the state but not in the link.
"use strict";

(() => {
  const FRESH = { level: "", start: "", today: "", own_vol: "", conversion: "" }; // of the last file
  const PASTED = "Pasted text";
  const PATIENCE_SECONDS = 60;
  let file = null; // the one on show: its name and contents, and how the reader has it read
  let offered = null; // the latest to be sent, which may have been refused
  let left = null; // the page's keys when it was left with that file on show

  const onPage = () => lab.page?.id === "page-history";

  async function read(given, changes) {
    const request = (offered = given);
    lab.byId("history-source").ariaBusy = true;
    const reply = await lab.ask("history-read-request", request, PATIENCE_SECONDS);
    if (request !== offered || !onPage()) return;
    lab.byId("history-source").ariaBusy = null;
    if (reply.problem) return lab.patch("history-problem", { children: reply.problem });
    const { closes, market } = reply;
    if (!closes) return;
    file = request;
    const keys = changes ?? { ...FRESH, market };
    lab.set({ ...keys, sample: "own", closes }, { key: "", remember: !changes });
  }

  // A file over the limit is not sent. Its name goes alone, and the server says why.
  function take(name, contents) {
    const bytes = 0.75 * (contents.length - contents.indexOf(",") - 3);
    const fits = bytes <= Number(lab.byId("history-source").dataset.limit);
    // The clause stays if a link is waiting for its file, or if this file is already on show.
    const isShown = name === file?.name && name !== PASTED;
    const keeps = lab.state.sample === "own" && (!lab.state.closes || isShown);
    read({ name, contents: fits ? contents : null }, keeps ? {} : undefined);
  }

  lab.takeHistory = (contents, name) => {
    if (!contents) return;
    take(name, contents);
    // Dash would not report the same file twice running.
    dash_clientside.set_props("history-choose", { contents: null });
  };

  function takeBlob(name, blob) {
    const reader = new FileReader();
    reader.onload = () => take(name, reader.result);
    reader.readAsDataURL(blob);
  }

  const takeText = (text) => text.trim() && takeBlob(PASTED, new Blob([text]));

  // The whole page takes a drop. It cannot be one dcc.Upload, which draws its children late.
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (!onPage() || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      lab.byId("history-source").classList.toggle("dropping", type === "dragover");
      const [dropped] = event.dataTransfer.files;
      if (dropped && !event.target.closest("#history-choose")) takeBlob(dropped.name, dropped);
    });
  }
  addEventListener("paste", (event) => {
    if (!onPage() || event.target.matches("input")) return;
    event.preventDefault();
    takeText(event.clipboardData.getData("text"));
  });
  lab.delegate("change", "#history-paste", (box) => takeText(box.value));
  lab.delegate("click", "[data-reread]", (button) => {
    const meant = button.closest("#history-file") ? file : offered;
    const change = JSON.parse(button.dataset.reread);
    const keeps = lab.state.sample === "own" && (!lab.state.closes || !change.column);
    read({ ...meant, ...change }, keeps ? {} : undefined);
  });
  lab.delegate("click", "#history-samples button", () => {
    lab.patch("history-problem", { children: null });
  });

  lab.on("leave", () => {
    if (!onPage()) return;
    const own = ([key]) => lab.byId("history-body").querySelector(`#control-${key}`);
    left = lab.state.closes ? Object.fromEntries(Object.entries(lab.state).filter(own)) : null;
  });
  lab.on("opened", ({ state, fresh }) => {
    if (!onPage() || !file) return;
    if (state.sample === "own") read(file, {});
    else if (fresh && left && !location.search.includes("sample=")) read(file, left);
  });
})();
