import { defineConfig } from "@playwright/test";
import { testLaunchOptions } from "./e2e/support/chromium.js";

export default defineConfig({
  testDir: "e2e",
  testMatch: "*.spec.js",
  timeout: 120_000,
  expect: { timeout: 20_000 },
  fullyParallel: true,
  // A test spends some of its time waiting, which a third worker fills on two cores.
  workers: 3,
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    launchOptions: testLaunchOptions,
    viewport: { width: 1280, height: 900 },
    serviceWorkers: "block",
    actionTimeout: 20_000,
  },
});
