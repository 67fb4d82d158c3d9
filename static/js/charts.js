// Draws every `.plot` from its `data-figure`. Plotly is large, so only a page with a chart fetches it.
"use strict";
{
  const config = {
    displaylogo: false,
    showSendToCloud: false,
    displayModeBar: false,
    scrollZoom: false,
  };
  const onPaper = window.matchMedia("print");
  let loading;

  const plotly = () =>
    (loading ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: document.body.dataset.plotly });
      script.onload = () => resolve(window.Plotly);
      script.onerror = reject;
      document.head.append(script);
    }));

  const fit = (plot) => {
    const { clientWidth: width, clientHeight: height } = plot;
    if (width && plot.classList.contains("drawn") && plot.layout.width !== width) {
      window.Plotly.relayout(plot, { width, height, "font.size": onPaper.matches ? 9 : 12 });
    }
  };
  const resized = new ResizeObserver((entries) => entries.forEach(({ target }) => fit(target)));

  async function draw(plot) {
    const { data, layout } = JSON.parse(plot.dataset.figure);
    plot.classList.add("drawing");
    const Plotly = await plotly();
    await Plotly.newPlot(plot, data, { ...layout, width: plot.clientWidth || 600, height: parseInt(plot.style.height) }, config);
    plot.classList.add("drawn");
    resized.observe(plot);
    // A trace's `meta.links` gives each point a page to go to.
    plot.on("plotly_click", ({ points: [point] }) => {
      const link = point.data.meta?.links?.[point.pointNumber];
      if (link) window.location.assign(link);
    });
  }

  const drawAll = () => document.querySelectorAll(".plot:not(.drawing)").forEach(draw);
  drawAll();
  document.addEventListener("htmx:afterSettle", drawAll);
  document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
    if (target.classList?.contains("drawn")) {
      resized.unobserve(target);
      window.Plotly.purge(target);
    }
  });
  // Paper is narrower than the screen, and no observer runs between laying it out and printing it.
  onPaper.addEventListener("change", () => document.querySelectorAll(".plot").forEach(fit));
}
