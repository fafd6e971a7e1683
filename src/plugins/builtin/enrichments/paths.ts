export const PATHS = {
  choose: "/-/enrich/{database}/{table}",
  form: "/-/enrich/{database}/{table}/{slug}",
  job: "/-/enrich-job/{database}/{table}/{job}",
  searchIndex: "/-/search-index/{database}/{table}",
};
export type PageName = keyof typeof PATHS;
