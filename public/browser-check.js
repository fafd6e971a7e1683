// Tells a browser that cannot run Loupe so. It is apart from the app, in old syntax, so that any browser runs it.
(function () {
  var needs = [
    "WebAssembly",
    "Worker",
    "BigInt64Array",
    "BroadcastChannel",
    "DecompressionStream",
    "HTMLDialogElement",
    "TransformStream",
    "customElements",
    "structuredClone",
    "AbortSignal.timeout",
    "Array.prototype.findLast",
    "Array.prototype.toSorted",
    "Object.hasOwn",
  ];
  var missing = needs.filter(function (path) {
    return !path.split(".").reduce(function (owner, name) {
      return owner && owner[name];
    }, window);
  });
  // A browser runs no modules or workers from a page on disk, which is how a site that was just unzipped gets opened.
  var isOnDisk = location.protocol === "file:";
  if (missing.length === 0 && !isOnDisk) return;

  var message = document.createElement("p");
  message.setAttribute("role", "alert");
  message.style.cssText = "max-width: 36em; margin: 4em auto; padding: 0 1em; font: 18px/1.5 sans-serif";
  message.textContent =
    missing.join() === "WebAssembly"
      ? "Loupe needs WebAssembly, which is turned off in this browser, as it is in Safari's Lockdown Mode. Allow it for this site."
      : "This browser is too old for Loupe, which needs Safari 16.4, Firefox 115, or Chrome or Edge 111, or later. Update it, or open this page in another.";
  if (isOnDisk) {
    message.textContent =
      "This site cannot run from a folder on your own disk. Upload the whole folder to a web host, such as GitHub Pages, Cloudflare Pages or Netlify, and open it there.";
  }
  function show() {
    document.body.textContent = "";
    document.body.appendChild(message);
  }
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", show);
  else show();
})();
