/** Takes the place of region.ts in a browser. There the loader only refuses, so our own tables would be dead weight. */
export { loadHolidays as holidayRegion, loadHolidays as searchRegions } from "./load";
