import type { JSX } from "preact";
import type { Address } from "../address";
import { Calculator } from "../calculate/calculator";
import { Calendar, CalendarOptions } from "../calendar/calendar";
import { Edits } from "../edits/edits";
import { Importer } from "../import/importer";
import { Report } from "../report/report";
import { Rules } from "../rules/rules";
import { Timeline } from "../timeline/timeline";
import { List } from "../track/list";
import { Running, TimerBar } from "../track/timer";
import { Welcome } from "../track/welcome";
import { FilterBar } from "./filter-bar";
import { usePage } from "./page";
import type { Rights } from "./rights";

interface ViewKind {
  label: string;
  Content: () => JSX.Element;
  isFiltered?: boolean;
  needs?: "canWrite" | "isUnlimited";
}

const TRACK: ViewKind = { label: "Track", Content: List, isFiltered: true };

const VIEWS = new Map<string, ViewKind>([
  ["track", TRACK],
  ["calendar", { label: "Calendar", Content: Calendar, isFiltered: true }],
  ["timeline", { label: "Timeline", Content: Timeline, isFiltered: true }],
  ["report", { label: "Report", Content: Report, isFiltered: true }],
  ["import", { label: "Import", Content: Importer, needs: "canWrite" }],
  ["calculate", { label: "Calculate", Content: Calculator }],
  ["edits", { label: "Edits", Content: Edits }],
  ["rules", { label: "Rules", Content: Rules, needs: "isUnlimited" }],
]);

export const labelOf = (view: string): string => (VIEWS.get(view) ?? TRACK).label;

export function ViewLinks({
  address,
  rights,
}: {
  address: Address;
  rights: Rights | undefined;
}): JSX.Element {
  return (
    <nav class="views" aria-label="Views">
      {[...VIEWS]
        .filter(([, { needs }]) => !needs || rights?.[needs])
        .map(([view, { label }]) => (
          <a
            key={view}
            href={address.link({ view })}
            aria-current={address.view === view ? "page" : undefined}
            onClick={(event) => {
              if (event.ctrlKey || event.metaKey || event.shiftKey) return;
              event.preventDefault();
              address.go({ view });
            }}
          >
            {label}
          </a>
        ))}
    </nav>
  );
}

export function View(): JSX.Element {
  const { address, overview, rights } = usePage();
  const { label, Content, isFiltered, needs } = VIEWS.get(address.view) ?? TRACK;
  if (needs && !rights[needs])
    return (
      <p class="card nothing">
        You may not use the {label} view. {rights.inWords}
      </p>
    );
  // An empty calendar is where a first booking is made.
  const isEmpty = isFiltered && Content !== Calendar && overview.latest.nodes.length === 0;
  return (
    <>
      {Content === List && rights.canWrite && <TimerBar />}
      <Running />
      {isFiltered && !isEmpty && (
        <FilterBar instead={Content === Calendar ? <CalendarOptions /> : undefined} />
      )}
      {isEmpty ? <Welcome /> : <Content />}
    </>
  );
}
