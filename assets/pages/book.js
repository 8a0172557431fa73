// The Book page's file. The server keeps nothing, so the file is held here and sent for each use.
"use strict";

(() => {
  const LOST = "The connection to the server is lost. Try again.";
  let file = null;
  let shown = null; // {file, query, book}: kept, so that Back from a trade finds the book again
  let pending = null;

  const here = () => lab.page?.path === "/book" && lab.byId("book-upload");
  const query = () => {
    const { method, days, greeks } = lab.state;
    return new URLSearchParams({ method, days_per_year: days, greeks }).toString();
  };

  function say(progress, problem = "") {
    lab.write(lab.byId("book-progress"), progress);
    lab.write(lab.byId("book-problem"), problem);
  }

  // Resolves with the response, or throws an error whose message is for the visitor.
  async function post(content, search, signal) {
    const url = `${lab.byId("book-upload").dataset.url}/price?${search}`;
    const response = await fetch(url, { method: "POST", body: content, signal }).catch(() => null);
    if (response?.ok) return response;
    const refusal = await response?.json().catch(() => null);
    throw new Error(refusal?.message ?? (response?.status === 413 ? "The file is too large." : LOST));
  }

  async function price() {
    if (!here() || !file) return;
    const asked = { file, query: query() };
    const same = (other) => other?.file === file && other.query === asked.query;
    if (same(pending)) return;
    pending?.abort();
    pending = null;
    if (same(shown)) return show();
    const request = (pending = Object.assign(new AbortController(), asked));
    lab.byId("book-results").dataset.stale = "waiting";
    say(`Pricing ${file.name}…`);
    let problem = "";
    const book = await post(file.content, asked.query, request.signal)
      .then((response) => response.json())
      .catch((error) => void (problem = `${asked.file.name} was not priced. ${error.message}`));
    if (request !== pending) return;
    pending = null;
    shown = book && { ...asked, book };
    if (here()) show(problem);
  }

  function show(problem = "") {
    const results = lab.byId("book-results");
    say("", problem);
    delete results.dataset.stale;
    results.hidden = !shown;
    if (!shown) return;
    lab.write(lab.byId("book-name"), shown.file.name);
    lab.write(lab.byId("book-summary"), shown.book.summary);
    lab.write(lab.byId("book-warnings"), shown.book.warnings.join("\n"));
    lab.showBook(shown.book);
  }

  // Asked for first, because a browser may report the refusal of a long upload as a lost connection.
  const limits = () =>
    fetch(`${lab.byId("book-upload").dataset.url}/limits`)
      .then((response) => response.json())
      .catch(() => ({}));

  async function take(name, blob) {
    const { bytes = Infinity, advice } = await limits();
    // Copied, because a browser will not send a file that has been saved again since it was chosen.
    const content = blob.size <= bytes && (await blob.arrayBuffer().catch(() => null));
    file = content && { name, content };
    if (file) return price();
    pending?.abort();
    shown = pending = null;
    if (here()) show(content === null ? `${name} cannot be read.` : `${name} is too large. ${advice}`);
  }

  function addFileInput() {
    const input = Object.assign(document.createElement("input"), {
      id: "book-file",
      type: "file",
      accept: ".csv,.tsv,.txt,.xlsx,.xlsm",
    });
    input.addEventListener("change", async () => {
      const [chosen] = input.files;
      if (chosen) await take(chosen.name, chosen);
      input.value = ""; // so that the same file, once mended, can be chosen again
    });
    lab.byId("book-file-slot").replaceChildren(input);
  }

  lab.on("page", () => here() && addFileInput());
  lab.on("opened", price);
  lab.on("change", price);

  lab.action("book-choose", () => lab.byId("book-file").click());

  lab.action("book-example", () =>
    fetch(lab.byId("book-template").href)
      .then((response) => response.blob())
      .then((blob) => take("example.csv", blob), () => say("", LOST)),
  );

  lab.action("book-download", async ({ value: format }) => {
    const { name, content } = shown.file;
    say(`Preparing the ${format} file…`);
    try {
      const response = await post(content, `${shown.query}&format=${format}`);
      const href = URL.createObjectURL(await response.blob());
      const download = `${name.replace(/\.\w+$/, "")}-priced.${format}`;
      Object.assign(document.createElement("a"), { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), 10000);
      say("");
    } catch (error) {
      say("", error.message);
    }
  });

  // The whole page takes a drop: a near miss would make the browser open the file instead.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!here() || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      lab.byId("book-drop").toggleAttribute("data-over", type === "dragover");
      const [dropped] = type === "drop" ? event.dataTransfer.files : [];
      if (dropped) take(dropped.name, dropped);
    });
  }
})();
