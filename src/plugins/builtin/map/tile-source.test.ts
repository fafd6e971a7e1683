import { expect, test } from "vitest";
import { readTileSource } from "./tile-source";

const read = (tile_layer: string, tile_layer_options = {}) =>
  readTileSource({ tile_layer, tile_layer_options }, "https://site.test/app/");

test("subdomains come down to one host, and options cannot name another", () => {
  const options = { subdomains: ["one.test", "two.test"], errorTileUrl: "https://three.test/", maxZoom: 9 };
  expect(read("https://{s}/{z}/{x}/{y}.png", options)).toEqual(
    expect.objectContaining({ template: "https://one.test/{z}/{x}/{y}.png", options: { maxZoom: 9 } }),
  );
});

test.each([
  "https://{z}.a.test/{x}",
  "https://site.test{r}/{z}",
  "https://a.test:{x}/",
  "javascript:a/{z}",
  "tiles/{key}/{z}",
])("%s is refused", (template) => expect(read(template)).toContain("tile_layer"));
