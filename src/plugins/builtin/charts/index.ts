import type { Plugin } from "../../public";

export default {} satisfies Plugin;
