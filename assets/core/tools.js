// Copying, the Python dialog, and the phone's menu and dock.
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
      const [button, area] = [document.activeElement, document.createElement("textarea")];
      (document.querySelector("dialog[open]") ?? document.body).append(Object.assign(area, { value: text }));
      area.select();
      const copied = document.execCommand("copy");
      area.remove();
      button.focus();
      return copied;
    }
  }

  lab.copyLink = async () => lab.toast((await copy(lab.link())) ? "Link copied" : "Copy the link from the address bar");
  lab.copyCode = async (_, code) => lab.toast((await copy(code)) ? "Copied" : "Select the code to copy it", "app-code-copied");
  lab.showPython = () => lab.byId("app-python").showModal();
  lab.closePython = () => lab.byId("app-python").close();

  lab.delegate("click", "[data-dismiss]", ({ dataset }) => lab.patch(dataset.dismiss, { children: null }));
  lab.delegate("click", "#app-menu, #app-dock", (button) => (button.ariaExpanded = button.ariaExpanded !== "true"));
  lab.on("leave", () => (lab.byId("app-menu").ariaExpanded = false));

  // On a phone the controls cover the foot of the screen: bring what they move into the rest.
  lab.on("change", ({ key, slider }) => {
    if (!slider || !matchMedia("(width < 860px)").matches || !lab.byId(`control-${key}`).closest("aside")) return;
    const result = document.querySelector("main .hero, main .figure-card");
    const [plot, ...others] = [...document.querySelectorAll("main .plot")].map((p) => p.getBoundingClientRect());
    const floor = lab.byId("app-panel").getBoundingClientRect().top;
    if (!plot || others.some(({ top, bottom }) => top >= 0 && top < bottom && bottom <= floor)) return;
    const [hidden, { top }] = [plot.bottom - floor, result.getBoundingClientRect()];
    if (hidden > 0 || top < 0) scrollBy(0, result.matches(".hero") ? top : Math.max(top, hidden));
  });
})();
