// Fits the height of each <iframe data-loupe> on a page to the view or the report that it shows.
(() => {
  const frames = () => [...document.querySelectorAll("iframe[data-loupe]")];

  addEventListener("message", ({ source, data }) => {
    const frame = frames().find(({ contentWindow }) => contentWindow === source);
    if (!frame || data?.loupe !== "height" || !(data.height > 0)) return;
    // A border is part of the height where the page sizes its boxes that way.
    const border =
      getComputedStyle(frame).boxSizing === "border-box" ? frame.offsetHeight - frame.clientHeight : 0;
    frame.style.height = `${Number(data.height) + border}px`;
  });

  // A frame may have been ready before this script.
  for (const frame of frames()) frame.contentWindow?.postMessage({ loupe: "measure" }, "*");
})();
