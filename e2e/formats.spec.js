import { expect, test } from "./support/test.js";

test("an API's other list is one press away, and stays in the address", async ({ app, page, host }) => {
  host.put("posts.json", '{"data":[{"t":"post"}],"included":[{"t":"user"},{"t":"tag"}]}');
  await app.open("?json=posts.json#/data/posts");
  await expect(page.locator("td.col-t")).toHaveText(["user", "tag"]);
  await page.getByRole("button", { name: "Use “data” (1 row)" }).click();
  await expect(page.locator("td.col-t")).toHaveText(["post"]);
  expect(page.url()).toContain("import.posts.list=data");
});

test("HTML saved as .xls, and a dump whose rows are dropped before its schema", async ({ app }) => {
  await app.open();
  await app.drop({
    "bank.xls": "<html><table><tr><th>Payee<th>Paid<tr><td>Caf&eacute;<td>$1,250.50</table>",
    "data.sql": "COPY birds (id) FROM stdin;\n1\n\\.\n",
    "schema.sql": "SET client_encoding = 'UTF8';\nCREATE TABLE birds (id integer);\n",
  });
  await expect(app.link("birds")).toBeVisible();
  expect(await app.json("/data/bank.json?_shape=array")).toMatchObject([{ Payee: "Café", Paid: 1250.5 }]);
  expect(await app.json("/data/birds.json?_shape=array")).toMatchObject([{ id: 1 }]);
});
