/**
 * What static hosts take from a browser, by their own documentation:
 * - https://docs.github.com/en/repositories/working-with-files/managing-files/adding-a-file-to-a-repository
 * - https://developers.cloudflare.com/pages/get-started/direct-upload/
 * - https://docs.netlify.com/start/quickstarts/netlify-drop-quickstart/
 */
export const HOST_LIMITS = {
  gitHub: { files: 100, fileBytes: 25 * 1024 ** 2, siteBytes: 1e9 },
  cloudflare: { files: 1000, fileBytes: 25 * 1024 ** 2 },
  netlify: { fileBytes: 10e6, siteBytes: 50e6 },
};

/** The GitHub Actions that put a folder on GitHub Pages. */
export const PAGES_ACTIONS = {
  checkout: "actions/checkout@v7",
  upload: "actions/upload-pages-artifact@v5",
  deploy: "actions/deploy-pages@v5",
};
