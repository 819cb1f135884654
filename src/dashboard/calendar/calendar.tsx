import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { HOUR_MS, dateOf, mondayOf, plusDays } from "../dates";
import { useLoaded } from "../hooks";
import { AddressField, choicesOf } from "../shell/address-field";
import { OtherError } from "../shell/field";
import { type Preset, usePage } from "../shell/page";
import { Warnings } from "../shell/warnings";
import { counted, figure, rangeInWords } from "../words";
import { type Dates, type Day, asRange, morningOf, timeAt } from "./days";
import { Grid } from "./grid";
import { USUAL_HOURS, loadScene } from "./load";

/** So many side by side leave no room for a word. */
const CROWDED = 5;

/** The day, or the week that it is in. */
function rangeAround(date: string, isWeek: boolean): string {
  return asRange(isWeek ? { first: mondayOf(date), count: 7 } : { first: date, count: 1 });
}

/** Moves that count from the dates shown wait until those are known. */
function Moves({
  dates: { first, count },
  days,
  isLoading,
}: {
  dates: Dates;
  days: Day[];
  isLoading: boolean;
}): JSX.Element {
  const { address, overview, rights, open } = usePage();
  const [today, isWeek] = [dateOf(overview.now.local), count > 1];
  const step = (direction: number): void =>
    address.go({ range: asRange({ first: plusDays(first, direction * (isWeek ? 7 : 1)), count }) });
  // A year that is still being typed has zeros in front.
  const goTo = (date: string): void =>
    void (/^[1-9]\d{3}-/.test(date) && address.go({ range: rangeAround(date, isWeek) }, true));
  const [picked, setPicked] = useState(today);
  const shownDay = [picked, today].find((date) => first <= date && date < plusDays(first, count)) ?? first;
  const day = days.find(({ start }) => dateOf(start.local) === shownDay);
  // A clock that is typed into the form is on the day that the form opens with.
  const slot = (from: number): Preset => ({ start: timeAt(days, from), end: timeAt(days, from + HOUR_MS) });
  return (
    <div class="actions moves">
      <button aria-label="Earlier" data-repeats disabled={isLoading} onClick={() => step(-1)}>
        ‹
      </button>
      <button onClick={() => (setPicked(today), address.go({ range: rangeAround(today, isWeek) }))}>
        Today
      </button>
      <button aria-label="Later" data-repeats disabled={isLoading} onClick={() => step(1)}>
        ›
      </button>
      <button aria-pressed={!isWeek} disabled={isLoading} onClick={() => address.go({ range: shownDay })}>
        Day
      </button>
      <button
        aria-pressed={isWeek}
        disabled={isLoading}
        onClick={() => address.go({ range: rangeAround(first, true), columns: "" })}
      >
        Week
      </button>
      <DateField first={first} onChange={(date) => (setPicked(date), goTo(date))} />
      {rights.canWrite && (
        <button
          aria-label="Add an interval"
          disabled={isLoading}
          onClick={() => open(day && shownDay !== today ? slot(morningOf(day)) : {})}
        >
          Add
        </button>
      )}
    </div>
  );
}

/** What is typed stays while the box has the focus, or each digit would be put back to a Monday. */
function DateField({ first, onChange }: { first: string; onChange: (date: string) => void }): JSX.Element {
  const [typed, setTyped] = useState<string>();
  return (
    <input
      type="date"
      aria-label="Date"
      value={typed ?? first}
      onInput={({ currentTarget: { value } }) => (setTyped(value), onChange(value))}
      onBlur={() => setTyped(undefined)}
    />
  );
}

/** They stand among the filters, in place of the range. */
export function CalendarOptions(): JSX.Element {
  const { address, suggestions } = usePage();
  return (
    <>
      <AddressField
        name="columns"
        label="A column for each"
        choices={choicesOf("Day", [...suggestions.attributeKeys, ...address.all("columns")])}
      />
      <AddressField name="hours" label="Working hours" placeholder={USUAL_HOURS} />
    </>
  );
}

export function Calendar(): JSX.Element {
  const { address, overview, rights, revision } = usePage();
  const { data: scene, error } = useLoaded(
    () => loadScene(address, overview.now, rights.own),
    [address, revision],
  );
  const { days = [], dates = { first: mondayOf(dateOf(overview.now.local)), count: 7 } } = scene ?? {};
  const [latest] = overview.latest.nodes;
  return (
    <section class="card" aria-label="Calendar">
      <header>
        <h2>
          {days.length > 0 ? rangeInWords(days[0]!.start.local, days.at(-1)!.end.local) : "Calendar"}{" "}
          {scene && <small>{counted(scene.count)}</small>}
        </h2>
        {scene?.count === 0 && latest && !address.isFiltered && (
          <button
            class="quiet"
            onClick={() => address.go({ range: rangeAround(dateOf(latest.start.local), dates.count > 1) })}
          >
            Go to the latest
          </button>
        )}
        <Moves dates={dates} days={days} isLoading={!scene && !error} />
      </header>
      <OtherError error={error} fields={["timeZone"]} />
      {days.length > 1 &&
        scene!.columns.some(({ blocks }) => blocks.some(({ lanes }) => lanes > CROWDED)) && (
          <p class="note crowded">
            Too many overlap to show their titles. Choose a day, a filter, or a column for each room or
            person.
          </p>
        )}
      <Warnings warnings={scene?.warnings ?? []} />
      {scene && scene.leftOut > 0 && (
        <p class="banner asking" role="status">
          The last {figure(scene.leftOut)} are left out, since so many cannot be drawn. Choose a day, or a
          filter.
        </p>
      )}
      {scene &&
        (days.length > 0 ? <Grid scene={scene} /> : <p class="nothing">This zone skipped that day.</p>)}
      {rights.canWrite && (
        <p class="note hint" id="calendar-keys">
          Drag on free time to add, drag a block to move it, and drag its edge to resize it. On a touch
          screen, hold for a moment first. With the keyboard: arrows move, Shift and ↑ ↓ move the end, Alt and
          ↑ ↓ move the start, Enter saves, Escape cancels, and Ctrl+Z undoes.
        </p>
      )}
    </section>
  );
}
