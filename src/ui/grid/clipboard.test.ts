import { expect, test } from "vitest";
import { copyCells } from "./clipboard";

test("copied cells keep their exact values, and their places", () => {
  const copied = copyCells([
    [{ value: 5.659999999999999 }, { value: null }, { value: 'a\t"b"\nc' }],
    [
      { value: 1250.5, label: "$1,250.50" },
      { value: 3n, label: "Rock", href: "/d/genre/3" },
      { value: "=A1" },
    ],
  ]);
  expect(copied["text/plain"]).toBe('5.659999999999999\t\t"a\t""b""\nc"\n1250.5\tRock\t\'=A1');
});

test("text and long whole numbers are marked as text, and are never markup", () => {
  const markup = copyCells([
    [{ value: "007" }, { value: 9007199254740993n }, { value: -7n }, { value: '"><img>' }],
  ])["text/html"];
  expect([...markup.matchAll(/<td([^>]*)>([^<]*)/g)].map(([, marks, text]) => [marks !== "", text])).toEqual([
    [true, "007"],
    [true, "9007199254740993"],
    [false, "-7"],
    [true, "&#34;&#62;&#60;img&#62;"],
  ]);
});
