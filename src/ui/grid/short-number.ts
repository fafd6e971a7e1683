export { shortReal } from "../../core/formats/short-number";
