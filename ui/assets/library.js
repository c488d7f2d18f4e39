// Loads Plotly once for the whole page.
function loadPlotly(source) {
  window.blPlotly ??= new Promise((resolve, reject) => {
    add(document.head, "script", { src: source }).onload = () => resolve(window.Plotly);
    document.head.lastChild.onerror = () => { window.blPlotly = null; reject(new Error("Plotly did not load.")); };
  });
  return window.blPlotly;
}
