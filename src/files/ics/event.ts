/** One VEVENT, and the rows that it stands for. */
import { madeName } from "../../intervals/made-names";
import { readDuration } from "../../parse/lengths/length";
import { type CalendarTime, instantOf, readTimes } from "../../schedules/icalendar/calendar-time";
import { recurrenceSet } from "../../schedules/icalendar/recurrence-set";
import { RecurrenceRule } from "../../schedules/icalendar/rrule";
import { Duration } from "../../time/duration";
import { badInput, quote } from "../../time/errors";
import { Instant } from "../../time/instant";
import { formatOffset } from "../../time/iso-format";
import type { Meter } from "../../time/limits";
import type { Bounds } from "../../time/period";
import { WallTime, startOfDay } from "../../time/wall-time";
import { UTC, type Zone } from "../../time/zones/zone";
import { tagsToCell } from "../cells";
import { ImportQuestion } from "../import/refusal";
import type { Row } from "../table";
import type { Component } from "./components";
import { EXACT_PROPERTY, calendarText, readExact } from "./exact";
import { type CalendarZones, DescribedZone } from "./zones";

export const EVENT_HEADERS = [
  "name",
  "title",
  "start",
  "end",
  "time zone",
  "tags",
  "description",
  "attribute:location",
];

export interface CalendarContext {
  readonly zones: CalendarZones;
  readonly meter: Meter;
  readonly during: Bounds | undefined;
  /** For dates and times that name no zone. */
  floatingZone(): Zone;
  /** What an event in UTC is shown in. */
  homeZone(): Zone;
}

export class CalendarEvent {
  readonly uid: string | undefined;
  private readonly start: CalendarTime;

  constructor(
    private readonly component: Component,
    private readonly line: number,
    private readonly context: CalendarContext,
  ) {
    this.uid = component.text("uid")?.trim() || undefined;
    const [start] = this.times("dtstart");
    if (!start && !this.isCancelled) throw badInput("The event has no DTSTART.", "start");
    this.start = start ??
      this.times("recurrence-id")[0] ?? { wall: new WallTime(0, 0, 0), ownZone: UTC, isDate: false };
    if (
      component.all("recurrence-id")[0]?.[1].range ||
      component.all("exrule").length > 0 ||
      component.all("rrule").length > 1
    )
      throw badInput(
        "The event has RANGE=THISANDFUTURE, an EXRULE or several RRULEs, which cannot be read. Split its series in the calendar.",
      );
  }

  get isCancelled(): boolean {
    return this.component.text("status")?.trim().toUpperCase() === "CANCELLED";
  }

  /** Of two copies of an event, the one with the higher number is the newer. */
  get sequence(): number {
    return Number(this.component.text("sequence")) || 0;
  }

  /** The name of the one repeat that this event takes the place of, or else of the event itself. */
  get key(): string | undefined {
    return this.uid && this.nameFor(this.times("recurrence-id")[0]);
  }

  *rows(isReplaced: (name: string) => boolean): Iterable<Row> {
    const {
      start,
      context: { during, meter },
    } = this;
    const isDuring = (time: CalendarTime): boolean =>
      !during || (!this.instantOf(time).isBefore(during.start) && this.instantOf(time).isBefore(during.end));
    const isOverride = this.component.all("recurrence-id").length > 0;
    const ruleText = this.component.text("rrule");
    const added = this.times("rdate");
    if (isOverride || (ruleText === undefined && added.length === 0)) {
      if (!isOverride || isDuring(start)) yield this.rowAt(start, this.key);
      return;
    }
    const rule = ruleText === undefined ? undefined : new RecurrenceRule(ruleText);
    if (rule?.isEndless && !during) throw this.askForRange();
    const recurrence = { start, zone: this.zoneOf(start), rule, added, excluded: this.times("exdate") };
    for (const { time } of recurrenceSet(recurrence, during ?? {}, meter)) {
      const name = this.uid && this.nameFor(time);
      if (!name || !isReplaced(name)) yield this.rowAt(time, name);
    }
  }

  private askForRange(): ImportQuestion {
    const message = `${quote(this.component.text("summary") ?? "An event")} repeats for ever. Set during to the range whose repeats you want, such as during=this year.`;
    return new ImportQuestion(message, {
      parameter: "during",
      choices: ["this year", "last year", "next year"].map((value) => ({ value })),
    });
  }

  private times(name: string): CalendarTime[] {
    return this.component
      .all(name)
      .flatMap(([, { tzid }, , list]) =>
        readTimes(String(list), () => (tzid === undefined ? undefined : this.context.zones.named(tzid))),
      );
  }

  /** A time with no zone of its own is in the start's. */
  private zoneOf(time: CalendarTime): Zone {
    return time.ownZone ?? this.start.ownZone ?? this.context.floatingZone();
  }

  private instantOf(time: CalendarTime): Instant {
    return instantOf(time, this.zoneOf(time));
  }

  /** A time with no zone is named by its wall clock, so that importing it in another zone moves it and adds nothing. */
  private nameFor(original: CalendarTime | undefined): string {
    // Outlook names a repeat of an all-day event by midnight in a zone.
    const zone = this.start.isDate && original?.wall.secondOfDay === 0 ? undefined : original?.ownZone;
    return madeName(this.uid!.normalize("NFC"), original ? original.wall.inZone(zone ?? UTC) : null);
  }

  private endOf(time: CalendarTime): Instant {
    const {
      start,
      context: { meter },
    } = this;
    const [begins, zone] = [this.instantOf(time), this.zoneOf(time)];
    const [end] = this.times("dtend");
    const length = time.periodEnd ?? (end ? undefined : this.component.text("duration"));
    if (length !== undefined && /^\d/.test(length)) return instantOf(readTimes(length, () => zone)[0]!, zone);
    if (length !== undefined) return readDuration(length, meter, "end").addTo(begins, zone);
    // Some programs give an event of one day an end equal to its start.
    if (start.isDate && end?.isDate !== false)
      return startOfDay(
        time.wall.epochDay + ((end ? end.wall.epochDay - start.wall.epochDay : 0) || 1),
        zone,
      );
    return end
      ? new Duration(0, 0, this.instantOf(end).nanosSince(this.instantOf(start))).addTo(begins, zone)
      : begins;
  }

  private zoneCell(time: CalendarTime, begins: Instant): string {
    const zone = time.ownZone === UTC ? this.context.homeZone() : this.zoneOf(time);
    return zone instanceof DescribedZone ? formatOffset(zone.offsetAt(begins.seconds)) : zone.name;
  }

  private rowAt(time: CalendarTime, name: string | undefined): Row {
    const { component } = this;
    const [begins, ends] = [this.instantOf(time), this.endOf(time)];
    // An event that was exported from here may have been edited since, or made to repeat.
    const exact =
      time === this.start && name === this.key && !component.text("recurrence-id")
        ? readExact(component.text(EXACT_PROPERTY))
        : undefined;
    const isAt = (text: string, { seconds }: Instant): boolean =>
      text.startsWith(new Instant(seconds, 0).toString().slice(0, -1));
    const times =
      exact && isAt(exact.start, begins) && isAt(exact.end ?? exact.start, ends)
        ? [exact.start, exact.end ?? ""]
        : [begins.toString(), ends.toString()];
    const textOf = (property: string, original: string | undefined): string => {
      const text = component.text(property) ?? "";
      return original !== undefined && calendarText(original) === text ? original : text;
    };
    const tags =
      exact?.tags ??
      component
        .all("categories")
        .flatMap((property) => property.slice(3).map(String))
        .filter((tag) => tag.trim() !== "");
    const location = component.text("location") ?? "";
    const isKnown = exact?.attributes.some(
      ({ key, value }) => key.toLowerCase() === "location" && calendarText(value) === location,
    );
    return {
      number: this.line,
      cells: [
        exact?.name ?? name ?? "",
        textOf("summary", exact?.title).trim() || "Untitled",
        ...times,
        exact?.timeZone ?? this.zoneCell(time, begins),
        tagsToCell(tags),
        textOf("description", exact?.description),
        isKnown ? "" : location,
      ],
      attributes: exact?.attributes.filter(({ key }) => isKnown || key.toLowerCase() !== "location"),
    };
  }
}
