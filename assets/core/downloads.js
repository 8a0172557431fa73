// A figure as a picture, or its data as CSV.
"use strict";

(() => {
  const plain = (text) => String(text ?? "").replace(/<[^>]*>/g, "");

  function cell(value) {
    if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
    const text = plain(value).replace(/^[=+\-@]/, "'$&"); // or a spreadsheet would run it
    return `"${text.replaceAll('"', '""')}"`;
  }

  function axisTitles(layout, trace) {
    const title = (axis) => axis?.title?.text;
    if (trace.scene) return ["xaxis", "yaxis", "zaxis"].map((name) => title(layout.scene[name]));
    const flat = [trace.xaxis, trace.yaxis].map((id) => layout[id?.replace(/^./, "$&axis")]);
    return [...flat.map(title), ...(trace.z ? [title(trace.colorbar)] : [])];
  }

  function pointsOf({ x = [], y = [], z }) {
    if (z?.[0]?.length) {
      return Array.from(y).flatMap((_, j) => Array.from(x, (_, i) => [x[i], y[j], z[j][i]]));
    }
    return Array.from(x, (_, i) => (z ? [x[i], y[i], z[i]] : [x[i], y[i]]));
  }

  // One row a point. Where traces are on different axes, each axis has its own column.
  function csv(plot) {
    const columns = [];
    const rows = plot._fullData.flatMap((trace) => {
      const titles = axisTitles(plot.layout, trace).map((title, at) => plain(title) || "xyz"[at]);
      columns.push(...titles.filter((title) => !columns.includes(title)));
      return pointsOf(trace).map((point) => ({ name: trace.name, titles, point }));
    });
    const lines = rows.map(({ name, titles, point }) => [
      name,
      ...columns.map((column) => point[titles.indexOf(column)] ?? NaN),
    ]);
    return [["Series", ...columns], ...lines].map((line) => line.map(cell).join(",")).join("\r\n");
  }

  lab.action("download", (button) => {
    const { id } = button.closest(".figure-card").querySelector(".plot");
    const plot = lab.plot(id);
    const filename = `parisian-${id.replace(/-figure$/, "")}`;
    if (!plot?._fullData) return;
    if (button.value !== "csv") {
      const { width, height } = plot._fullLayout;
      const scale = button.value === "png" ? 2 : 1;
      Plotly.downloadImage(plot, { format: button.value, filename, width, height, scale });
      return;
    }
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob(["\ufeff", csv(plot), "\r\n"], { type: "text/csv" }));
    link.download = `${filename}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  });
})();
