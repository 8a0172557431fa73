// Copying, the dialogs, the menu, and the phone's dock.
"use strict";

(() => {
  let toastTimer;

  lab.toast = (text, id = "app-toast") => {
    lab.patch(id, { children: text });
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => lab.patch(id, { children: "" }), 4000);
  };

  // dcc.Clipboard works only on https and localhost, and a classroom server is often neither.
  async function copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch {
      const button = document.activeElement;
      const area = Object.assign(document.createElement("textarea"), { value: text });
      (button.closest("dialog") ?? document.body).append(area);
      area.select();
      const copied = document.execCommand("copy");
      area.remove();
      button.focus();
      return copied;
    }
  }

  lab.copyLink = async () => {
    const problem = await lab.checked();
    if (problem) return lab.toast(`Not copied. ${problem}`);
    lab.toast((await copy(lab.link())) ? "Link copied" : "Copy the link from the address bar");
  };

  // The link for a QR code. A page may change the `url` first.
  lab.scannedLink = async () => {
    lab.patch("app-qr-code", { children: null });
    const problem = await lab.checked();
    const url = new URL(lab.link());
    lab.emit("scanned", { url });
    if (!problem) return { link: url.href, at: performance.now() };
    lab.patch("app-qr-code", { children: `There is no link yet. ${problem}` });
    return dash_clientside.no_update;
  };
  lab.copyCode = async (_, code) =>
    lab.toast((await copy(code)) ? "Copied" : "Select the code to copy it", "app-code-copied");
  lab.delegate("click", ".tool[value]", ({ value }) => lab.byId(value).showModal());

  // A click opens or closes the menu whose button it is on. Any other click, or Escape, closes it.
  function showMenu(chosen) {
    for (const button of document.querySelectorAll(".app-header [aria-expanded]")) {
      button.ariaExpanded = button === chosen && button.ariaExpanded !== "true";
    }
  }
  addEventListener("click", ({ target }) => showMenu(target));
  addEventListener("keydown", ({ key }) => key === "Escape" && showMenu(null));
  lab.delegate("click", "#app-dock", (dock) => (dock.ariaExpanded = dock.ariaExpanded !== "true"));

  // On a phone the controls cover the foot of the screen: bring what they move into the rest.
  lab.on("change", ({ key, slider }) => {
    const dock = slider && lab.byId(`control-${key}`).closest("aside");
    if (!dock || !matchMedia("(width < 860px)").matches) return;
    const floor = dock.getBoundingClientRect().top;
    const boxes = [...document.querySelectorAll(".plot")].map((p) => p.getBoundingClientRect());
    const inView = ({ top, bottom }) => top >= 0 && top < bottom && bottom <= floor;
    if (!boxes.length || boxes.slice(1).some(inView)) return;
    const result = document.querySelector(".hero, .figure-card");
    const [hidden, { top }] = [boxes[0].bottom - floor, result.getBoundingClientRect()];
    if (hidden > 0 || top < 0) scrollBy(0, result.matches(".hero") ? top : Math.max(top, hidden));
  });
})();
