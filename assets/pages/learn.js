// Marks the glossary's entry that a link points to. `:target` misses one drawn after the load.
"use strict";

(() => {
  function markSought() {
    for (const entry of document.querySelectorAll("#glossary dl > div")) {
      entry.classList.toggle("sought", `#${entry.id}` === location.hash);
    }
  }

  lab.on("opened", markSought);
  addEventListener("hashchange", markSought);
})();
