"""What must hold of any page as it stands in a tab."""

from functools import cache

from axe_playwright_python.sync_playwright import Axe

# A figure must have a summary, and either numbers to draw or, in that summary, the reason why not.
# Each line of its text must lie inside it and clear of every other, and no word may be cut short.
_DEFECTS = """() => {
    const shown = (css) => [...document.querySelectorAll(css)].filter((e) => e.checkVisibility());
    const numbers = ({ y = [], z = y }) => Array.from(z, (v) => v?.[0] ?? v).some(Number.isFinite);
    const empty = shown(".figure-card").filter((card) =>
        !card.querySelector("figcaption").textContent || (card.dataset.drawn !== "message"
            && !card.querySelector(".js-plotly-plot")._fullData.some(numbers)));
    const shared = (a, b, from, to) => Math.min(a[to], b[to]) - Math.max(a[from], b[from]);
    const labels = shown(".plot").flatMap((plot) => {
        const [frame, id] = [plot.getBoundingClientRect(), plot.firstChild.id];
        const lines = [...plot.querySelectorAll("text:not(:has(.line)), tspan.line")]
            .filter((e) => e.textContent.trim() && !e.closest(".hoverlayer"))
            .map((e) => ({ text: e.textContent, box: e.getBoundingClientRect() }))
            .filter(({ box }) => box.width);
        // The box of a line of text is some 3 pixels taller than its letters.
        const meet = (a, b) => shared(a, b, "left", "right") > 1
            && shared(a, b, "top", "bottom") > 4;
        const cut = ({ box }) => shared(box, frame, "left", "right") < box.width - 1
            || shared(box, frame, "top", "bottom") < box.height - 3;
        return [
            ...lines.filter(cut).map(({ text }) => `cut off in ${id}: ${text}`),
            ...lines.flatMap((a, at) => lines.slice(0, at).filter((b) => meet(a.box, b.box))
                .map((b) => `overlap in ${id}: ${a.text} and ${b.text}`)),
        ];
    });
    const spills = (e) => e.clientWidth && e.scrollWidth > e.clientWidth + 1;
    const whole = "html, main :is(.stat, .card:not(.card .card), .toolbar, .button), "
        + "#page-home .table-scroll, #app-panel .number:not(.list) [type=text]";
    return [
        ...empty.map((card) => `empty: ${card.querySelector("h2").textContent}`),
        ...labels,
        ...shown(whole).filter(spills)
            .map((e) => `too wide: ${e.id || e.className || e.tagName}`),
        ...shown("[data-stale]").map((element) => `stale: ${element.id}`),
        ...shown("#app-banner, .status").map((element) => element.textContent),
    ];
}"""

# A figure is one image with a summary, so its thousands of SVG nodes are not visited.
_VIOLATIONS = """async (within) => {
    const context = { include: [[within]], exclude: [[".plot svg"]] };
    const { violations } = await axe.run(context, { resultTypes: ["violations"] });
    return violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
        .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}"""


@cache
def _axe():
    return Axe().axe_script


def violations(tab, within="html"):
    """What axe-core finds serious or critical."""
    if not tab.evaluate("() => Boolean(window.axe)"):
        tab.evaluate(_axe())
    return tab.evaluate(_VIOLATIONS, within)


def defects(tab, within="html"):
    """Empty figures, crowded labels, stale results, refusals, and axe's violations."""
    return tab.evaluate(_DEFECTS) + violations(tab, within)
