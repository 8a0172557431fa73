// Without WebGL a surface cannot be drawn, so the page turns to its heat map and says so.
"use strict";

(() => {
  let webgl;

  lab.on("opened", () => {
    if (lab.page.path !== "/surface") return;
    webgl ??= Boolean(document.createElement("canvas").getContext("webgl"));
    if (webgl) return;
    lab.set({ style: "heat" });
    document.querySelector("#control-style button[value=surface]").disabled = true;
    lab.byId("surface-flat").hidden = false;
  });
})();
