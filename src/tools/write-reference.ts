import { writeFileSync } from "node:fs";
import { generatedDocs } from "./reference";

for (const [path, text] of await generatedDocs()) writeFileSync(path, text);
