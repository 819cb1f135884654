import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { BROWSER_ZONE, useAddress } from "../address";
import { explained } from "../api/clash";
import { type ApiError, storedKey } from "../api/client";
import { type EditId, type Interval, type Overview, deleteInterval, loadOverview } from "../api/intervals";
import { loadZones } from "../api/times";
import { isWriting, watchWrites } from "../api/writes";
import { useLive, useLoaded } from "../hooks";
import { useKept } from "../kept";
import { continuesVisit } from "../visit";
import { spanText } from "../words";
import { OtherError, Options } from "./field";
import { useFocusKeeper } from "./focus";
import { IntervalDialog } from "./interval-dialog";
import { KeyDialog } from "./key-dialog";
import { type Base, type Page, PageContext } from "./page";
import { Rights } from "./rights";
import { useSuggestions } from "./suggestions";
import { ThemeButton } from "./theme-button";
import { type Notice, Toast } from "./toast";
import { View, ViewLinks, labelOf } from "./views";

/** Where this month has nothing, charts open on the month of the latest interval. */
function usualRangeOf(overview: Overview | undefined): string | undefined {
  return overview?.thisMonth.nodes.length === 0
    ? overview.latest.nodes[0]?.start.local.slice(0, 7)
    : undefined;
}

export function App({ onSignedIn }: { onSignedIn: () => void }): JSX.Element {
  const address = useAddress();
  const { isLive, revision, refresh } = useLive();
  const [opened, setOpened] = useKept<Base | undefined>("opened", undefined);
  const [isAskingForKey, setAskingForKey] = useState(false);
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
  const needsKey = overview.error?.code === "UNAUTHENTICATED";
  const rights = overview.data && !needsKey ? new Rights(overview.data.viewer) : undefined;
  const usualRange = usualRangeOf(overview.data);
  const shownAddress = useMemo(() => address.withUsualRange(usualRange), [address, usualRange]);
  // They take the longest, so they follow only this page's own changes, and the first data.
  const suggestions = useSuggestions(shownAddress, [notice?.edit, overview.data?.latest.nodes.length === 0]);
  useFocusKeeper();

  const askForKey = (): void => setAskingForKey(true);
  // A refusal too is news: of another's change, of a lost reply's, or of a token that has expired.
  useEffect(() => watchWrites(() => isWriting() || refresh()), []);
  useEffect(() => void (rights && continuesVisit(rights.subject)), [rights?.subject]);
  useEffect(() => void (needsKey && askForKey()), [needsKey]);
  useEffect(() => void (document.title = `${labelOf(address.view)} · timediff`), [address.view]);

  const changed = (message: string, edit: EditId): void => setNotice({ message, edit });
  const failed = (error: ApiError): void =>
    void explained(error, address.zone).then(({ message }) => setNotice({ message }));
  const change = (message: string, making: Promise<EditId>): void =>
    void making.then((edit) => changed(message, edit), failed);
  // A service that keeps no edits cannot undo.
  const remove = (interval: Interval): void => {
    const what = `“${interval.title}”, ${spanText(interval.start.local, interval.end?.local)}`;
    if (overview.data!.edits.length > 0 || confirm(`Delete ${what}?`))
      change(`Deleted ${what}.`, deleteInterval(interval));
  };
  const page: Page | undefined = rights && {
    ...{ address: shownAddress, revision, overview: overview.data!, rights, changed, change, failed, remove },
    suggestions,
    open: setOpened,
  };

  return (
    <PageContext.Provider value={page}>
      <header class="top">
        <h1>
          <img src="/dashboard/icon.svg" alt="" width={26} height={26} /> timediff
        </h1>
        <ViewLinks address={address} rights={rights} />
        <div class="links">
          <span class={isLive ? "status active" : "status ended"}>{isLive ? "Live" : "Not live"}</span>
          <a href="/graphql">Sandbox</a>
          {(needsKey || storedKey()) && (
            <button class="viewer" title={rights?.inWords} onClick={askForKey}>
              {rights ? `${rights.subject ?? "Key"}${rights.canWrite ? "" : " · read only"}` : "Sign in"}
            </button>
          )}
          <ThemeButton />
        </div>
      </header>
      <main class="stack" tabIndex={-1}>
        {needsKey ? (
          <section class="card welcome">
            <h2>This service needs a key or a token</h2>
            <p>
              {overview.error!.message.startsWith("The token")
                ? overview.error!.message
                : "Ask its operator for one."}
            </p>
            <button class="primary" onClick={askForKey}>
              Enter one
            </button>
          </section>
        ) : (
          <OtherError error={overview.error} />
        )}
        {page && <View />}
        {page && opened && <IntervalDialog opened={opened} onClose={() => setOpened(undefined)} />}
        {isAskingForKey && (
          <KeyDialog
            rights={rights}
            hasExpired={needsKey && overview.error!.message.includes("has expired")}
            onClose={() => setAskingForKey(false)}
            onSignedIn={onSignedIn}
          />
        )}
        <Toast notice={notice} onClose={() => setNotice(undefined)} />
      </main>
      <Options id="zones" values={zones.data} />
      <Options id="titles" values={suggestions.titles} />
      <Options id="tags" values={suggestions.tags} />
      <Options id="keys" values={suggestions.attributeKeys} />
    </PageContext.Provider>
  );
}
