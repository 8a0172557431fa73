// Gives Dash's controls the names and roles that they have no props for.
"use strict";

(() => {
  let pending = false;

  function set(element, attributes) {
    for (const [name, value] of Object.entries(element ? attributes : {})) {
      if (value === null) element.removeAttribute(name);
      else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
    }
  }

  function mend(control) {
    const find = (css) => control.querySelector(css);
    const [title, message, box] = [".control-title", ".message", "input[type=text]"].map(find);
    const named = { "aria-labelledby": title?.id ?? null };
    const valueText = `${box?.value ?? ""} ${find(".reading")?.textContent}`.trim();
    set(find("[role=slider]"), { ...named, "aria-valuetext": valueText });
    set(box, { "aria-describedby": message?.id, "aria-invalid": String(Boolean(find(".problem"))) });
    set(find(".dash-dropdown"), { "aria-labelledby": `${title?.id} ${find(".dash-dropdown")?.id}-value` });
    set(find(".dash-dropdown-focus-target"), { ...named, "aria-hidden": null });
    // Dash calls these lists of options, which may not hold the inputs that they do.
    set(find(".dash-options-list"), { ...named, role: find("[type=radio]") ? "radiogroup" : "group" });
    for (const label of control.querySelectorAll("label[aria-selected]")) set(label, { role: null, "aria-selected": null });
  }

  new MutationObserver((changes) => {
    if (pending || changes.every(({ target }) => target.parentElement?.closest(".plot"))) return;
    pending = true;
    requestAnimationFrame(() => {
      pending = false;
      document.querySelectorAll(".control").forEach(mend);
    });
  }).observe(document.body, { subtree: true, childList: true, characterData: true, attributeFilter: ["aria-selected", "aria-valuenow"] });
})();
