// Saves the page's charts with the Plotly that drew them, on white, so that they suit a document in either theme.
export default function ({ data, parentElement }) {
  const root = freshRoot(parentElement);
  data.charts.forEach((chart, index) => {
    const row = add(root, "div", { class: "row" });
    add(row, "span", {}, `Figure ${index + 1}: ${chart.title}`);
    for (const format of ["png", "svg"]) {
      const label = `Figure ${index + 1} as ${format.toUpperCase()}`;
      add(row, "button", { "aria-label": label }, format.toUpperCase()).onclick = async () => {
        const figure = JSON.parse(chart.figure);
        const size = { width: 1000, height: figure.layout.height, scale: format === "png" ? 2 : 1 };
        const href = await window.Plotly.toImage(figure, { format, ...size });
        // A link inside the menu, unlike Plotly's own, doesn't count as a click outside it, which would close it.
        const link = add(row, "a", { href, download: `${chart.file}.${format}` });
        link.click();
        link.remove();
      };
    }
  });
}
