import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { loadZones } from "../api/calculation";
import { authorization } from "../api/client";
import { exportFile } from "../api/files";
import { NO_FILTERS, stopInterval } from "../api/intervals";
import { useLive, useLoaded } from "../hooks";
import { Calculator } from "./calculator";
import { ImportDialog } from "./import-dialog";
import { DeleteDialog, type Form, IntervalDialog } from "./interval-dialog";
import type { RowActions } from "./interval-row";
import { KeyDialog } from "./key-dialog";
import { Overview } from "./overview";
import { ThemeButton } from "./theme-button";

const TOAST_MS = 6000;

export function App(): JSX.Element {
  const { client, isLive, revision, refresh } = useLive();
  const [filters, setFilters] = useState(NO_FILTERS);
  const [dialog, setDialog] = useState<JSX.Element>();
  const [toast, setToast] = useState("");
  const zones = useLoaded(loadZones, [isLive]);
  const needsKey = zones.error?.code === "UNAUTHENTICATED";
  const isOpen = !needsKey && (zones.data ?? zones.error) !== undefined;

  useEffect(() => {
    const timer = setTimeout(() => setToast(""), TOAST_MS);
    return () => clearTimeout(timer);
  }, [toast]);

  const onClose = (): void => setDialog(undefined);
  const onDone = (message: string): void => {
    onClose();
    setToast(message);
    refresh();
  };
  const showFailure = (error: Error): void => setToast(error.message);
  const create = (preset?: Partial<Form>): void =>
    setDialog(<IntervalDialog preset={preset} onClose={onClose} onDone={onDone} />);
  const openImport = (): void => setDialog(<ImportDialog onClose={onClose} onImported={refresh} />);
  // Reloading starts every query and the socket afresh with the new key.
  const askForKey = (): void => setDialog(<KeyDialog onClose={onClose} onDone={() => location.reload()} />);
  useEffect(() => void (needsKey && askForKey()), [needsKey]);

  const actions: RowActions = {
    edit: (interval) => setDialog(<IntervalDialog interval={interval} onClose={onClose} onDone={onDone} />),
    remove: (interval) => setDialog(<DeleteDialog interval={interval} onClose={onClose} onDone={onDone} />),
    stop: (interval) =>
      void stopInterval(interval).then(() => onDone(`Stopped “${interval.name}”.`), showFailure),
    filterByTag: (tag) => setFilters({ ...filters, tag }),
    refresh,
  };

  const welcome = (
    <section class="card welcome">
      <h2>No intervals yet</h2>
      <p>
        An interval is a named stretch of time: a sprint, a lease, an incident, a shift. Create one or import
        a spreadsheet, and it shows here with a timeline and live totals.
      </p>
      <div class="actions">
        <button class="primary" onClick={() => create()}>
          Create your first interval
        </button>
        <button onClick={openImport}>Import a CSV file</button>
      </div>
    </section>
  );

  return (
    <>
      <header class="top">
        <h1>
          <img src="/dashboard/icon.svg" alt="" width={26} height={26} /> timediff
        </h1>
        <span class={isLive ? "status active" : "status ended"}>{isLive ? "Live" : "Not live"}</span>
        <nav class="links" aria-label="Page">
          <a href="/graphql">Sandbox</a>
          {(needsKey || authorization().authorization) && (
            <button class="quiet" onClick={askForKey}>
              Key
            </button>
          )}
          <ThemeButton />
        </nav>
        {isOpen && (
          <div class="actions">
            <button onClick={openImport}>Import</button>
            <button onClick={() => void exportFile(filters).catch(showFailure)}>Export</button>
            <button class="primary" onClick={() => create()}>
              New interval
            </button>
          </div>
        )}
      </header>
      <main class="stack">
        {needsKey && (
          <section class="card welcome">
            <h2>This service needs a key</h2>
            <p>
              Ask its operator for one. A read key shows the intervals, and a write key also changes them.
            </p>
            <button class="primary" onClick={askForKey}>
              Enter a key
            </button>
          </section>
        )}
        {isOpen && (
          <Overview
            typedFilters={filters}
            onFilters={setFilters}
            client={client}
            revision={revision}
            actions={actions}
            welcome={welcome}
            calculator={<Calculator onSave={create} />}
          />
        )}
      </main>
      {dialog}
      <p class="toast" role="status">
        {toast}
      </p>
      <datalist id="zones">
        {zones.data?.map((zone) => (
          <option key={zone} value={zone} />
        ))}
      </datalist>
    </>
  );
}
