import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { BROWSER_ZONE, useAddress } from "../address";
import { loadZones } from "../api/calculation";
import { type ApiError, authorization } from "../api/client";
import { type EditId, loadOverview, loadSuggestions } from "../api/intervals";
import { Calculator } from "../calculate/calculator";
import { Edits } from "../edits/edits";
import { useLive, useLoaded } from "../hooks";
import { Importer } from "../import/importer";
import { Report } from "../report/report";
import { Timeline } from "../timeline/timeline";
import { List } from "../track/list";
import { Running, TimerBar } from "../track/timer";
import { Welcome } from "../track/welcome";
import { OtherError, Options } from "./field";
import { FilterBar } from "./filter-bar";
import { useFocusKeeper } from "./focus";
import { IntervalDialog } from "./interval-dialog";
import { KeyDialog } from "./key-dialog";
import { type Page, PageContext, usePage } from "./page";
import { ThemeButton } from "./theme-button";
import { type Notice, Toast } from "./toast";

const VIEWS = new Map([
  ["track", { label: "Track", Content: List, isFiltered: true }],
  ["timeline", { label: "Timeline", Content: Timeline, isFiltered: true }],
  ["report", { label: "Report", Content: Report, isFiltered: true }],
  ["import", { label: "Import", Content: Importer, isFiltered: false }],
  ["calculate", { label: "Calculate", Content: Calculator, isFiltered: false }],
  ["edits", { label: "Edits", Content: Edits, isFiltered: false }],
]);

const NO_SUGGESTIONS = { titles: [], tags: [], attributeKeys: [] };

function View(): JSX.Element {
  const { address, overview } = usePage();
  const { Content, isFiltered } = VIEWS.get(address.view) ?? VIEWS.get("track")!;
  const isEmpty = isFiltered && overview.any.nodes.length === 0;
  return (
    <>
      {Content === List && <TimerBar />}
      <Running />
      {isFiltered && !isEmpty && <FilterBar />}
      {isEmpty ? <Welcome /> : <Content />}
    </>
  );
}

export function App(): JSX.Element {
  const address = useAddress();
  const { isLive, revision, refresh } = useLive();
  const [dialog, setDialog] = useState<JSX.Element>();
  const [notice, setNotice] = useState<Notice>();
  // With a zone that cannot be read, the page must still show the box to mend it in.
  const overview = useLoaded(
    () =>
      loadOverview(address.zone).catch((error: ApiError) =>
        error.code === "INVALID_TIME_ZONE" ? loadOverview(BROWSER_ZONE) : Promise.reject(error),
      ),
    [revision, address.zone],
  );
  const zones = useLoaded(loadZones, []);
  // They take the longest, so they follow only this page's own changes, and the first data.
  const suggestions = useLoaded(loadSuggestions, [notice?.edit, overview.data?.any.nodes.length === 0]);
  const needsKey = overview.error?.code === "UNAUTHENTICATED";
  useFocusKeeper();

  const onClose = (): void => setDialog(undefined);
  // Reloading starts every query and the socket afresh with the new key.
  const askForKey = (): void => setDialog(<KeyDialog onClose={onClose} onDone={() => location.reload()} />);
  useEffect(() => void (needsKey && askForKey()), [needsKey]);
  useEffect(
    () => void (document.title = `${VIEWS.get(address.view)?.label ?? "Track"} · timediff`),
    [address.view],
  );

  const changed = (message: string, edit: EditId): void => {
    setNotice({ message, edit });
    refresh();
  };
  const failed = ({ message }: Error): void => setNotice({ message });
  const page: Page | undefined = overview.data && {
    ...{
      address,
      revision,
      overview: overview.data,
      suggestions: suggestions.data ?? NO_SUGGESTIONS,
      changed,
      failed,
    },
    change: (message, making) => void making.then((edit) => changed(message, edit), failed),
    open: (interval, preset) =>
      setDialog(<IntervalDialog interval={interval} preset={preset} onClose={onClose} />),
  };

  return (
    <PageContext.Provider value={page}>
      <header class="top">
        <h1>
          <img src="/dashboard/icon.svg" alt="" width={26} height={26} /> timediff
        </h1>
        <nav class="views" aria-label="Views">
          {[...VIEWS].map(([view, { label }]) => (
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
        <div class="links">
          <span class={isLive ? "status active" : "status ended"}>{isLive ? "Live" : "Not live"}</span>
          <a href="/graphql">Sandbox</a>
          {(needsKey || authorization().authorization) && (
            <button class="quiet" onClick={askForKey}>
              Key
            </button>
          )}
          <ThemeButton />
        </div>
      </header>
      <main class="stack" tabIndex={-1}>
        {needsKey ? (
          <section class="card welcome">
            <h2>This service needs a key</h2>
            <p>
              Ask its operator for one. A read key shows the intervals, and a write key also changes them.
            </p>
            <button class="primary" onClick={askForKey}>
              Enter a key
            </button>
          </section>
        ) : (
          <OtherError error={overview.error} />
        )}
        {page && !needsKey && <View />}
        {dialog}
        <Toast notice={notice} onClose={() => setNotice(undefined)} />
      </main>
      <Options id="zones" values={zones.data} />
      <Options id="titles" values={suggestions.data?.titles} />
      <Options id="tags" values={suggestions.data?.tags} />
      <Options id="keys" values={suggestions.data?.attributeKeys} />
    </PageContext.Provider>
  );
}
