import { html, nothing } from "lit";
import { listEnrichments } from "./enrichment";
import { jobPath, stateOf } from "./job-status";
import { readJobs } from "./jobs";
import { fixedContent, grid, pathOf, type Page } from "./page";
import { selectedRows } from "./selected-rows";
import { readSelection } from "./start";
import { progressText } from "./wording";

export const choosePage: Page = async (place, { request, signal }) => {
  const { urls } = place.loupe;
  const selection = await readSelection(place, request.args);
  const choices = (await listEnrichments(place.loupe)).map(
    ({ name, slug, description }) =>
      html`<li>
        <a href=${urls.link(pathOf(place, "/-/enrich", slug, selection.filters))}>${name}</a>
        <p class="soft">${description}</p>
      </li>`,
  );
  const jobs = await Promise.all(
    (await readJobs(place)).map(
      async (job) =>
        html`<td><a href=${urls.link(jobPath(job))}>${job.name}</a></td>
          <td>${await stateOf(job)}</td>
          <td>${progressText(job)}</td>
          <td>${job.startedAt}</td>`,
    ),
  );
  const content = html`${selectedRows(place, selection, signal)}
    <ul class="plain-list enrichment-choices">
      ${choices}
    </ul>
    ${
      jobs.length > 0
        ? html`<h2>Jobs on this table</h2>
            ${grid("Jobs", ["Enrichment", "State", "Progress", "Started (UTC)"], jobs)}`
        : nothing
    }`;
  return { title: "Enrich selected data", content: fixedContent(content) };
};
