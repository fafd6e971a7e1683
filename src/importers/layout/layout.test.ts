import { expect, test } from "vitest";
import { importOne } from "../test-support";

const csv = (content, choices?) => importOne("t.csv", content, choices);
const names = ({ tables }) => tables[0].columns.map(({ name }) => name).join("|");

test("a preamble of keys and values, with no header below it", async () => {
  const preamble = '"Title","Price index"\n"CDID","ABCD"\n"Unit","Index"\n"Important notes",\n';
  const { rows, notes, doubts } = await csv(`${preamble}"2021","9.5"\n"2022","100.2"\n"2023","20.1"\n`);
  // prettier-ignore
  expect([rows, doubts]).toEqual([[[2021n, 9.5], [2022n, 100.2], [2023n, 20.1]], []]);
  expect(notes.join()).toMatch(/Title, Price index.*CDID, ABCD.*Unit, Index.*Important notes/);
});

test.each([
  ["Station:,Heathrow\nHeight:,25\nyear,rain\n2020,5.5\n2021,6.5\n", "year|rain", 2],
  ["Site,Heathrow\nLatitude,51.4\n\nDate,Value\n2020-01-01,5.5\n2021-01-01,6.5\n", "Date|Value", 2],
  ["Title,Rain\nSource,Met\nUnit,mm\nDate,Value\n2020,5.5\n2021,6.5\n", "Date|Value", 2],
  ["Account,12345\nOwner,Ann\nday,payee,amount\n1/15/2024,x,$5\n1/16/2024,y,$6\n", "day|payee|amount", 2],
  [
    "Prepared by,Ann,on Monday,\nDraft,,,\nname,job,age,town\nA,x,9,p\nB,y,70,q\nC,z,1,r\n",
    "name|job|age|town",
    3,
  ],
  ["Author,Ann,\nname,job,town\nA,x,p\nB,y,q\n", "name|job|town", 2],
  ["Title,A,B\nCDID,X,Y\nUnit,%,%\n2020,1,2\n2021,3,4\n", "column_1|column_2|column_3", 2],
  ["x,$10,1 Jan 2024\ny,$20,2 Jan 2024\n", "column_1|column_2|column_3", 2],
  [
    "id,Seen it?,Which films?,,\n,Response,One,Two,Three\n101,Yes,One,Two,\n102,No,,,Three\n",
    "id|Seen it? Response|Which films? One|Which films? Two|Which films? Three",
    2,
  ],
  [
    ",Men,,Women,\ntown,2020,2021,2020,2021\nA,1,2,3,4\nB,5,6,7,8\n",
    "town|Men 2020|Men 2021|Women 2020|Women 2021",
    2,
  ],
  [
    "Report\n\ntown,Men,Men,Women,Women\n,n,%,n,%\nA,1,2,3,4\nB,5,6,7,8\n",
    "town|Men n|Men %|Women n|Women %",
    2,
  ],
  ["name,weight,age\n,kg,-\nA,1.5,2\nB,2.5,3\n", "name|weight kg|age", 2],
  ["at,the,top,\nor,,merging,\nname,job,age,town\nA,x,9,p\nB,y,7,q\nC,z,1,r\n", "name|job|age|town", 3],
  // None of these is more than a header and its rows.
  ["Title,Year\nUnknown,NA\nAlien,1979\nHeat,1995\n", "Title|Year", 3],
  ["Title,Author\nSource,Ann\nNotes,Bob\nEmma,Jane\n", "Title|Author", 3],
  ["name,score\na,absent\nb,absent\nc,5\nd,6\ne,7\nf,8\n", "name|score", 6],
  ["name,score,\nbob,absent,late\nann,5,\ncy,6,\ndi,7,\n", "name|score|score_text|column_3", 4],
  [",a,b\nx,NA,NA\ny,1,2\nz,3,4\n", "column_1|a|b", 3],
  ["a,b\nNA,NA\n1,2\n3,4\n", "a|b", 3],
  ["name,10%,50%\na,1,2\nb,3,4\n", "name|10%|50%", 2],
  ["name,Jan 2024,Feb 2024\na,$1,$2\nb,$3,$4\n", "name|Jan 2024|Feb 2024", 2],
])("the top of %j", async (content, columns, rows) => {
  const outcome = await csv(content);
  expect([names(outcome), outcome.rows.length]).toEqual([columns, rows]);
});

// prettier-ignore
test.each([
  ["item,qty\n# first batch\n1,2\n5,6\n", "item|qty", 2],
  ["# export\nitem,qty,shop\n# first batch\n# checked by Ann, Bo\n1,2,n\n// second batch\n5,6,s\n", "item|qty|shop", 2],
  ["# export,,\nitem,qty,shop\n# first batch,,\n1,2,n\n5,6,s\n", "item|qty|shop", 2],
  ["name,town\n#checked by Ann\nBo,Ely\nCy,Rye\n", "name|town", 2],
  ["# of items,price\n1,2\n3,4\n", "# of items|price", 2],
  ["#,name\n1,a\n2,b\n", "#|name", 2],
  ["tag,n\n#cats,\n#1 fan,\n# of dogs,3\nx,4\n", "tag|n", 4],
  ["Q,All,Age,,Region,\n,,18 - 34,65 and up,North,South\nYes,37%,29%,42%,30%,41%\nNo,46%,47%,46%,50%,44%\n",
    "Q|All|Age 18 - 34|Age 65 and up|Region North|Region South", 2],
  [",,All,Age,,Region\n,,,18 - 34,65 and up,North,South\nDo you?,,,,,,\n,Yes,37%,29%,42%,30%,41%\n,No,46%,47%,46%,50%,44%\n,Unsure,17%,24%,12%,20%,15%\n",
    "column_1|column_2|All|Age 18 - 34|Age 65 and up|Region North|Region South", 4],
  [",Men,,Women,\ntown,0-17,18-64,0-17,18-64\nA,1,2,3,4\nB,5,6,7,8\n", "town|Men 0-17|Men 18-64|Women 0-17|Women 18-64", 2],
  ["Pet?,,Walk?,Age\nResponse,Other (please specify),Response,Response\nCat,,Yes,18-29\nOther,Newt,No,30-44\nDog,,Yes,45-59\n",
    "Pet? Response|Pet? Other (please specify)|Walk? Response|Age Response", 3],
  ['StartDate,Q1,Q2\nStart Date,Your age,Your town\n"{""ImportId"":""startDate""}","{""ImportId"":""QID1""}","{""ImportId"":""QID2""}"\n2024-01-01,34,Ely\n2024-01-02,51,Rye\n',
    "StartDate|Q1 Your age|Q2 Your town", 2],
  ["Q1,Q2\nWhere do you live?,Which pet?\nEly,Cat\nRye,Dog\n", "Q1 Where do you live?|Q2 Which pet?", 2],
  ["sample,lead,zinc\n,mg/L,ppm\nS2,1.5,60\nS3,1.8,70\n", "sample|lead mg/L|zinc ppm", 2],
  ["Rate,,,Age\n1,2,3,Response\n1,,,18-29\n,2,,30-44\n,,3,45-59\n", "Rate 1|Rate 2|Rate 3|Age Response", 3],
  ["Region,Item,Sales\n,,-\nN,a,1\nS,b,2\n", "Region|Item|Sales", 2],
  ["question,answer\nWhy so?,Because\nHow so?,Thus\n", "question|answer", 2],
])("the top of %j leaves no doubt", async (content, columns, rows) => {
  const outcome = await csv(content);
  expect([names(outcome), outcome.rows.length, outcome.doubts]).toEqual([columns, rows, []]);
});

// prettier-ignore
test.each([
  ["sample,lead,zinc\n,ND,ND\nS2,1.5,60\nS3,1.8,70\nS4,1.6,55\n", "1", ["1", "1-2"], 4],
  ["id,q1,q2\nWho,Your age,Your pay\na,1,2\nb,3,4\nc,5,6\n", "1", ["1", "1-2"], 4],
  ["Person,,Address,\nfirst,last,street,town\nAnn,Lee,High St,Ely\nBo,Wu,Low St,Rye\n", "1-2", ["2", "1-2"], 2],
  ["a,b,c\n% checked\n1,2,3\n4,5,6\n", "1", ["1", "1-2"], 3],
  ["Name,Q1,Q2\nYour name,Best colour,Best food\nAnn,Red,Pie\nBo,Blue,Egg\n", "1", ["1", "1-2"], 3],
  [",,Address,\nfirst,last,street,town\nAnn,Lee,High St,Ely\nBo,Wu,Low St,Rye\n", "1-2", ["2", "1-2"], 2],
  ["Details,,Values\nRegion,Item,Sales\nN,a,1\nS,b,2\nS,c,3\n", "1", ["1", "1-2"], 4],
  ["# made today\nx,10\ny,20\n", "none-2", ["2", "none-2"], 2],
])("the top of %j is in doubt, and nothing is dropped", async (content, header, offered, rows) => {
  const outcome = await csv(content);
  const { value, doubt, options } = outcome.choices.find(({ key }) => key === "header");
  const ways = options.filter(({ outcome }) => outcome).map(({ value }) => value);
  expect([value, typeof doubt, ways, outcome.rows.length]).toEqual([header, "string", offered, rows]);
});

test("comments among the rows are quoted, and can be kept", async () => {
  const content = "a,b\n1,2\n# second batch\n3,4\n";
  expect((await csv(content)).notes).toEqual(["Set aside 1 comment below the header: “# second batch”."]);
  expect((await csv(content, { comments: "keep" })).rows).toHaveLength(3);
});

test("the header can be set to one row, two, or none from a given row", async () => {
  const content = "a,b\nc,d\ne,f\n";
  expect(names(await csv(content, { header: "1-2" }))).toBe("a c|b d");
  expect(names(await csv(content, { header: "2" }))).toBe("c|d");
  expect((await csv(content, { header: "none-3" })).rows).toEqual([["e", "f"]]);
});

test.each([
  "item,n\na,10\nb,20\nTotal,30\n",
  'item,n,share\na,"$1,000",33%\nb,$200,67%\nGRAND TOTAL:,"$1,200",50%\n',
  "year;n\n2020;1,5\n2021;2,25\nInsgesamt;3,75\n",
  "item,n\na,1000\nb,2000\n\nAll regions,3001\n\nSource: a survey\n* rounded\n",
  "job,hours\na,7:30\nb,26:15\nTotal,33:45\n",
  "n,item\n10,a\n20,b\n30,Total\n",
])("the total of %j is set aside", async (content) => {
  const { rows, notes, doubts, columns } = await csv(content);
  expect([rows.length, doubts]).toEqual([2, []]);
  expect(notes.join()).toMatch(/Set aside the last row, which is a total/);
  expect(columns).not.toContain("_text");
  expect((await csv(content, { total: "keep" })).rows).toHaveLength(3);
});

test("a total that does not add up stays, in doubt, and a name is no total", async () => {
  expect(await csv("item,n\na,10\nb,20\nTotal,31\n")).toMatchObject({
    rows: { length: 3 },
    doubts: ["total"],
  });
  expect(await csv("id,film,n\n1,a,10\n2,b,20\n3,Total Recall,9\n")).toMatchObject({
    rows: { length: 3 },
    doubts: [],
  });
  expect((await csv("item,n\na,10\nb,20\nc,30\n")).rows).toHaveLength(3);
});

test("a total is found in JSON, and in a file that is read twice", async () => {
  const json = JSON.stringify([10, 20, 30].map((n) => ({ item: n < 30 ? "a" : "Total", n })));
  expect((await importOne("t.json", json)).rows).toHaveLength(2);
  const { query } = await csv(`item,n\n${"a,1\n".repeat(150_000)}b,0.5\nTotal,150000.5\nNote: late\n`);
  expect(await query("select count(*), sum(n) from t")).toEqual([[150_001n, 150_000.5]]);
});

test.each([
  ["Source: ONS\n", 2],
  ["\n1 Figures are rounded,\nand may not add up,\n", 2],
  ["* provisional,\nSource:,ONS\n", 2],
  ['"Counts under five are left out, to protect people."\n', 2],
  ["Some,\n,like to write here\n", 2],
  ["```\n", 2],
  ["Zimbabwe,\n", 3],
  ["\nZimbabwe\n", 3],
  ["Saint Vincent and the Grenadines,\n", 3],
  ["Source,12\n", 3],
])("below the rows, %j", async (tail, count) => {
  const content = `land,n\nChad,1\nPeru,2\n${tail}`;
  const { rows, notes } = await csv(content);
  expect([rows.length, /notes below the table/.test(notes.join())]).toEqual([count, count === 2]);
  expect((await csv(content, { footnotes: "keep" })).rows.length).toBeGreaterThan(2);
});
