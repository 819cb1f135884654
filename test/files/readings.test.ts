/** Invented rows in the shapes of real files. The expected values are model-labelled. */
import { answersIn, codesOf, queryOf, sheetOf, spansIn } from "../support/files";
import { useService } from "../support/service";

const api = useService();
const UTC = "timeZone=UTC";
const day = (date: number): [number, string] => [45_716 + date, "yyyy-mm-dd"];
const at = (hour: number): [number, string] => [hour / 24, "h:mm"];

type File = string | (() => Promise<Buffer>);
const bytesOf = (file: File) => (typeof file === "string" ? file : file());

test.each<[string, File, string[], string[]?]>([
  [
    "days off, however they are marked",
    "Date,Start,End,Hours,Task\n2025-03-07,09:00,17:00,8,a\n2025-03-08,,,,\n2025-03-09,off,off,0,\n2025-03-10,0:00,0:00,0,\n2025-03-11,-,-,sick,b",
    ["a 03-07T09:00 03-07T17:00"],
    ["DAYS_OFF_SKIPPED"],
  ],
  [
    "a dash before the time of day",
    "Task,Start,End\na,13/03/2025 - 08:40,13/03/2025 - 10:10",
    ["a 03-13T08:40 03-13T10:10"],
  ],
  [
    "an absent day beside timestamps",
    "date,start_time,end_time,employee\n2025-03-03,2025-03-03 09:00,2025-03-03 17:00,Ada\n2025-03-04,,,Ada",
    ["Ada 03-03T09:00 03-03T17:00"],
    ["DAYS_OFF_SKIPPED"],
  ],
  [
    "a holiday with hours and no times",
    "Date,In,Out,Hours,Task\n2025-03-07,9:00,12:00,3,a\n2025-03-10,holiday,,8,b",
    ["a 03-07T09:00 03-07T12:00", "b 03-10T00:00 03-10T08:00"],
  ],
  [
    "a date that is written once",
    "Date,Start,End,Hours,Task\n2025-03-07,09:00,12:00,3,a\n,13:00,17:00,4,Total rewrite\n,,,7,Weekly total",
    ["a 03-07T09:00 03-07T12:00", "Total rewrite 03-07T13:00 03-07T17:00"],
    ["TOTALS_SKIPPED"],
  ],
  [
    "the same over hours alone",
    "Päivä;Aika (h);Mitä tein\n7.3.2025;1,5;a\n;2;b\nyhteensä;3,5;\n;3,5;",
    ["a 03-07T00:00 03-07T01:30", "b 03-07T00:00 03-07T02:00"],
    ["DATES_FILLED_IN", "TOTALS_SKIPPED"],
  ],
  [
    "merged cells",
    () =>
      sheetOf(
        [
          ["Date", "Person", "Task", "Hours"],
          [day(7), "Ada", "Fence", 4],
          ["", "Bo"],
        ],
        ["A2:A3", "C2:C3", "D2:D3"],
      ),
    ["Fence 03-07T00:00 03-07T04:00", "Fence 03-07T00:00 03-07T04:00"],
  ],
  [
    "ranges in a cell",
    'Date,Task,Time\n2025-03-07,a,09:00-11:30\n2025-03-08,b,22:30 – 01:30\n2025-03-10,c,"9-12, 1-4pm"',
    [
      "a 03-07T09:00 03-07T11:30",
      "b 03-08T22:30 03-09T01:30",
      "c 03-10T09:00 03-10T12:00",
      "c 03-10T13:00 03-10T16:00",
    ],
    ["END_ON_NEXT_DAY"],
  ],
  [
    "a range with its date",
    "Task,When\na,2025-03-07 09:00-11:30\nb,2025-03-08 13:00-14:15",
    ["a 03-07T09:00 03-07T11:30", "b 03-08T13:00 03-08T14:15"],
  ],
  [
    "a zone after a range, which is that of both clocks",
    "Task,When\na,2025-03-07 09:00-17:00 CET\nb,2025-03-08 1:00 PM - 2:15 PM",
    ["a 03-07T08:00 03-07T16:00", "b 03-08T13:00 03-08T14:15"],
  ],
  [
    "a range of dates",
    "Task,Period\na,3 Mar 2025 - 5 Mar 2025",
    ["a 03-03T00:00 03-05T00:00"],
    ["LAST_DAY_LEFT_OUT"],
  ],
  [
    "offsets that look like ranges",
    "Task,Date,Start,End\na,2025-03-07,09:00-05:00,11:00-05:00",
    ["a 03-07T14:00 03-07T16:00"],
  ],
  [
    "further pairs, one of them over midnight and one left out",
    "Data;Entrada;Saida;Entrada;Saida\n17/03/2025;20:00;23:00;00:30;04:00\n18/03/2025;08:30;;;18:00\n19/03/2025;;;13:00;14:00",
    [
      "Untitled 03-17T20:00 03-17T23:00",
      "Untitled 03-18T00:30 03-18T04:00",
      "Untitled 03-18T08:30 03-18T18:00",
      "Untitled 03-19T13:00 03-19T14:00",
    ],
  ],
  [
    "a shift around its break",
    () =>
      sheetOf([
        ["Date", "Arrival", "Break Start", "Break End", "Departure"],
        [day(7), at(8), at(12), at(13), at(17)],
      ]),
    ["Untitled 03-07T08:00 03-07T17:00"],
    ["UNUSED_BREAKS", "UNUSED_TIMES"],
  ],
  [
    "hours less a break",
    "Task,Date,Start,End,Break,Hours\na,2025-03-07,8:00,17:00,1:30,7.5",
    ["a 03-07T08:00 03-07T17:00"],
    ["UNUSED_BREAKS"],
  ],
  [
    "two header rows",
    () =>
      sheetOf(
        [
          ["Task", "Start", "", "End"],
          ["", "Date", "Time", "Date", "Time"],
          ["Bake", day(7), at(9), day(8), at(12)],
        ],
        ["A1:A2", "B1:C1", "D1:E1"],
      ),
    ["Bake 03-07T09:00 03-08T12:00"],
  ],
  [
    "a line break in a header, under a stray quote",
    '"Plan\nname,start,end,"hourly\nrate"\na,2025-01-06 09:00,2025-01-06 10:00,40',
    ["a 01-06T09:00 01-06T10:00"],
  ],
  [
    "no header",
    "2025-02-03 08:00 +0000,2025-02-03 08:12 +0000,a",
    ["a 02-03T08:00 02-03T08:12"],
    ["COLUMNS_GUESSED"],
  ],
  [
    "a grid of days",
    () =>
      sheetOf([
        ["Project", day(3), day(4), 5, "Total"],
        ["Mill", 2, "", 4, 6],
        ["Barn", "", 8, "", 8],
        ["Total", 2, 8, 4, 14],
      ]),
    ["Mill 03-03T00:00 03-03T02:00", "Barn 03-04T00:00 03-04T08:00", "Mill 03-05T00:00 03-05T04:00"],
    ["TOTALS_SKIPPED"],
  ],
  [
    "tables side by side",
    "Date,Hours,Task,,Date,Hours,Task\n2025-03-07,1,a,,2025-03-08,2,b",
    ["a 03-07T00:00 03-07T01:00", "b 03-08T00:00 03-08T02:00"],
  ],
  ["a date in three columns", "Ano,Mes,Dia,Tarea,Horas\n2025,3,7,a,4", ["a 03-07T00:00 03-07T04:00"]],
  [
    "clocks with a dot or no mark",
    "Task,Date,In,Out\na,2025-03-07,9.00,17.30\nb,2025-03-08,0830,1200\nc,2025-03-09,9h,9h45",
    ["a 03-07T09:00 03-07T17:30", "b 03-08T08:30 03-08T12:00", "c 03-09T09:00 03-09T09:45"],
  ],
  [
    "clocks that the hours show to be decimal",
    "Task,Date,In,Out,Hours\na,2025-03-07,9,10.5,1.5",
    ["a 03-07T09:00 03-07T10:30"],
  ],
  [
    "a night counted on past midnight",
    "Task,Date,In,Out\na,2025-03-07,20:00,29:30\nb,2025-03-08,24:30,29:00",
    ["a 03-07T20:00 03-08T05:30", "b 03-09T00:30 03-09T05:00"],
  ],
  [
    "a clock that the hours show to have 12",
    "Task,Date,In,Out,Hours\na,2025-03-07,9:00,5:00,8\nb,2025-03-08,1:00,3:00,2",
    ["a 03-07T09:00 03-07T17:00", "b 03-08T13:00 03-08T15:00"],
    ["TWELVE_HOURS"],
  ],
  [
    "minutes and seconds beside hours",
    "Date,Task,Duration\n2025-05-06 18:00,a,32:11\n2025-05-08 07:00,b,1:05:20",
    ["a 05-06T18:00 05-06T18:32:11", "b 05-08T07:00 05-08T08:05:20"],
  ],
  [
    "a length among paces",
    "Fecha,Título,Tiempo,Ritmo medio,Mejor ritmo\n2025-05-06 18:00,a,00:45:10,6:08,6:01",
    ["a 05-06T18:00 05-06T18:45:10"],
  ],
  [
    "a length in days and hours",
    () =>
      sheetOf([
        ["name", "start", "Duration"],
        ["Kiln", "2025-03-03 08:00", [1.5, "dd:hh:mm"]],
      ]),
    ["Kiln 03-03T08:00 03-04T20:00"],
  ],
  [
    "lengths in other words",
    "Datum;Aufgabe;Dauer\n07.03.2025;a;1,5 Std.\n08.03.2025;b;2h30",
    ["a 03-07T00:00 03-07T01:30", "b 03-08T00:00 03-08T02:30"],
  ],
  [
    "an end that is NA",
    "incident,start,end\na,2025-02-03 08:00,2025-02-03 09:00\nb,2025-02-04 10:00,NA",
    ["a 02-03T08:00 02-03T09:00", "b 02-04T10:00 open"],
    ["OPEN_INTERVALS"],
  ],
  [
    "a length that measures something else",
    "Summary,Created,Resolved,Time Spent\na,2025-02-03 08:00,2025-02-05 09:00,2h\nb,2025-02-04 10:00,,1h",
    ["a 02-03T08:00 02-05T09:00", "b 02-04T10:00 open"],
    ["LENGTH_DISAGREES", "OPEN_INTERVALS"],
  ],
  [
    "a length that agrees, and closes the rest",
    "Task,Start,End,Duration\na,2025-02-03 08:00,2025-02-03 09:00,60\nb,2025-02-04 10:00,,30",
    ["a 02-03T08:00 02-03T09:00", "b 02-04T10:00 02-04T10:30"],
  ],
  [
    "the pair that the length bears out",
    "Cycle start,Cycle end,Run start,Run end,Duration (min),Activity\n2025-06-02 00:00,2025-06-02 23:00,2025-06-02 08:00,2025-06-02 08:30,30,a",
    ["a 06-02T08:00 06-02T08:30"],
    ["UNUSED_TIMES"],
  ],
  [
    "unknown words that the length bears out",
    "Kdy,Prvni,Druhy,Kolik,Co\n2025-03-07,9:00,11:30,2.5,uklid",
    ["uklid 03-07T09:00 03-07T11:30"],
  ],
  [
    "zones in a column",
    "Cycle timezone,Start,End,Activity\nUTC-04:00,2025-06-02 08:00,2025-06-02 08:30,a\n(GMT+01:00) Europe/Paris,2025-06-09 13:00,2025-06-09 13:20,b",
    ["a 06-02T12:00 06-02T12:30", "b 06-09T11:00 06-09T11:20"],
  ],
  [
    "a zone for each end",
    "Flight,Departure,Departure tz,Arrival,Arrival tz\nWest,2025-06-02 10:00,Europe/London,2025-06-02 13:00,America/New_York",
    ["West 06-02T09:00 06-02T17:00"],
  ],
  [
    "a number that agrees with the dates by chance",
    "Subject,Start Date,Start Time,End Date,End Time,Show time as\na,2025-03-31,21:00,2025-04-01,00:30,2\na,2025-04-14,09:00,2025-04-16,09:00,2",
    ["a 03-31T21:00 04-01T00:30", "a 04-14T09:00 04-16T09:00"],
  ],
  [
    "hours under Time",
    "Date,Task,Time\n2025-03-07,a,3.5h\n2025-03-08,b,4h",
    ["a 03-07T00:00 03-07T03:30", "b 03-08T00:00 03-08T04:00"],
  ],
  [
    "a client called Total",
    "Date,Client,Hours\n2025-03-03,Total,3\n2025-03-03,Mill,4\n2025-03-03,Daily total,7",
    ["Mill 03-03T00:00 03-03T04:00", "Total 03-03T00:00 03-03T03:00"],
    ["TOTALS_SKIPPED"],
  ],
  [
    "a sum under any label",
    "Date,Task,Hours\n2025-03-03,a,2\n2025-03-04,b,3\n,Worked,5",
    ["a 03-03T00:00 03-03T02:00", "b 03-04T00:00 03-04T03:00"],
    ["TOTALS_SKIPPED"],
  ],
  [
    "a grid's sums under any label",
    "Task,2025-03-03,2025-03-04\na,1,\nb,2,4\nAll,3,4",
    ["a 03-03T00:00 03-03T01:00", "b 03-03T00:00 03-03T02:00", "b 03-04T00:00 03-04T04:00"],
    ["TOTALS_SKIPPED"],
  ],
  [
    "a shift of 24 hours",
    "Task,Date,Start,End,Hours\na,2025-03-03,08:00,08:00,24",
    ["a 03-03T08:00 03-04T08:00"],
  ],
  [
    "ranges out of order, under Hours",
    'Task,Date,Hours\na,2025-03-03,"13-17, 8-12"',
    ["a 03-03T08:00 03-03T12:00", "a 03-03T13:00 03-03T17:00"],
  ],
  [
    "night shifts in two pairs",
    "Date,In,Out,In,Out\n2025-03-03,22:00,02:00,02:30,06:00",
    ["Untitled 03-03T22:00 03-04T02:00", "Untitled 03-04T02:30 03-04T06:00"],
    ["END_ON_NEXT_DAY"],
  ],
  [
    "AM and PM apart, or written once",
    "Date,Start,AM/PM,End,AM/PM\n2025-03-03,7:00,PM,11:00,PM\n2025-03-04,2:00,,4:00,PM",
    ["Untitled 03-03T19:00 03-03T23:00", "Untitled 03-04T14:00 03-04T16:00"],
  ],
  [
    "zones in the headers",
    "Task,Start (PST),End (UTC-05:00)\na,2025-07-03 09:00,2025-07-03 13:00",
    ["a 07-03T16:00 07-03T18:00"],
  ],
  [
    "zones that are not said to be the times'",
    "Task,Start,End,Region\na,2025-03-03 09:00,2025-03-03 10:00,America/New_York",
    ["a 03-03T09:00 03-03T10:00"],
    ["UNUSED_ZONES"],
  ],
  [
    "whole days and times under keys of their own, in a Windows zone",
    JSON.stringify([
      {
        summary: "a",
        start: { dateTime: "2025-03-03T09:00:00", timeZone: "Pacific Standard Time" },
        end: { dateTime: "2025-03-03T10:00:00", timeZone: "Pacific Standard Time" },
      },
      { summary: "b", start: { date: "2025-03-05" }, end: { date: "2025-03-06" } },
    ]),
    ["a 03-03T17:00 03-03T18:00", "b 03-05T00:00 03-06T00:00"],
  ],
  [
    "a running timer with a length below zero",
    "Task,Start,Stop,Duration\na,2025-03-03 09:00,2025-03-03 10:00,3600\nb,2025-03-03 11:00,,-1",
    ["a 03-03T09:00 03-03T10:00", "b 03-03T11:00 open"],
    ["OPEN_INTERVALS"],
  ],
  [
    "a weekday that is not the date's",
    "Week of,Day,In,Out\n2025-03-03,Tue,09:00,16:00",
    ["Untitled 03-03T09:00 03-03T16:00"],
    ["WEEKDAY_DISAGREES"],
  ],
  [
    "no header over a date and two times",
    "2025-03-03,09:00,17:00,a",
    ["a 03-03T09:00 03-03T17:00"],
    ["COLUMNS_GUESSED"],
  ],
  [
    "stations that look like clocks",
    "starttime,stoptime,from,to\n2025-06-30 23:35,2025-07-01 00:02,329,307",
    ["Untitled 06-30T23:35 07-01T00:02"],
  ],
  [
    "a point that may mark thousands",
    "Task;Start;Minuten\na;2025-03-03 09:00;1.500\nb;2025-03-04 09:00;30",
    ["a 03-03T09:00 03-03T09:01:30", "b 03-04T09:00 03-04T09:30"],
    ["LENGTH_FORMAT"],
  ],
  [
    "Russian headers",
    "Дата,Время начала,Время окончания,Задача\n2025-03-17,10:00,11:30,Отчёт",
    ["Отчёт 03-17T10:00 03-17T11:30"],
  ],
  [
    "a long text that is not needed",
    `Description;Date de début;Date de fin;shape\na;2025-02-03 08:00;2025-02-10 08:00;${"2.3 ".repeat(100_000)}`,
    ["a 02-03T08:00 02-10T08:00"],
    ["TEXT_LEFT_OUT"],
  ],
])("%s", async (...[, file, expected, warnings = []]) => {
  expect(codesOf(await api.import(await bytesOf(file), UTC))).toEqual(warnings);
  expect(await spansIn(api)).toEqual(expected);
  expect(await api.import(await bytesOf(file), UTC)).toMatchObject({ created: 0, edit: null });
});

describe.each<[string, string, string[], string[]]>([
  [
    "two pairs that the words like as well",
    "Cycle start time,Cycle end time,Sleep onset,Wake onset\n2025-06-02 23:00,2025-06-03 22:30,2025-06-02 23:10,2025-06-03 06:45",
    ["column.start=Sleep+onset&column.end=Wake+onset"],
    ["Untitled 06-02T23:10 06-03T06:45"],
  ],
  [
    "a length in days",
    "Task,Start,Duration\na,2025-01-06,12",
    ["durationUnit=DAYS"],
    ["a 01-06T00:00 01-18T00:00"],
  ],
  [
    "a length that could be minutes",
    "Task,Start,Duration\na,2025-01-06 08:00,32:11",
    ["durationFormat=M%3ASS"],
    ["a 01-06T08:00 01-06T08:32:11"],
  ],
  [
    "a clock that could be decimal",
    "Task,Date,In,Out\na,2025-03-07,9,10.5",
    ["clockFormat=DECIMAL"],
    ["a 03-07T09:00 03-07T10:30"],
  ],
  [
    "a clock that could have 12 hours",
    "Task,Date,In,Out\na,2025-03-07,9:00,5:00",
    ["clockHours=12"],
    ["a 03-07T09:00 03-07T17:00"],
  ],
  [
    "no year, another language, and a new year",
    "Hours 2021\nDatum;Aufgabe;Stunden\n30. Dez;a;1\n2. Jan;b;2\n1. März;c;1",
    ["locale=de", "year=2021"],
    ["a 12-30T00:00 12-30T01:00", "b 01-02T00:00 01-02T02:00", "c 03-01T00:00 03-01T01:00"],
  ],
  [
    "days by their numbers",
    "März 2022\nTag;Von;Bis\n1;8:00;12:00\n2;;\n3.;9:00;10:00",
    ["month=2022-03"],
    ["Untitled 03-01T08:00 03-01T12:00", "Untitled 03-03T09:00 03-03T10:00"],
  ],
  [
    "a grid of such days",
    "June 2022\nTask,27,28,29,30,1,2,3\na,1,,,,,2,\nb,,3,,,,,",
    ["month=2022-06"],
    ["a 06-27T00:00 06-27T01:00", "b 06-28T00:00 06-28T03:00", "a 07-02T00:00 07-02T02:00"],
  ],
  [
    "no year, and months between the rows",
    "Task,Date,Hours\na,3 Jan,1\nb,3 Nov,1",
    ["year=2021"],
    ["a 01-03T00:00 01-03T01:00", "b 11-03T00:00 11-03T01:00"],
  ],
  [
    "hours and minutes with a dot",
    "Task,Date,Hours\na,2025-03-03,7.30",
    ["durationFormat=H.MM"],
    ["a 03-03T00:00 03-03T07:30"],
  ],
  [
    "calls that would overlap as hours",
    "Task,Start,Duration\na,2025-03-03 07:00,02:11\nb,2025-03-03 07:10,01:47\nc,2025-03-03 07:20,00:38",
    ["durationFormat=M%3ASS"],
    ["a 03-03T07:00 03-03T07:02:11", "b 03-03T07:10 03-03T07:11:47", "c 03-03T07:20 03-03T07:20:38"],
  ],
  [
    "an afternoon with no pm",
    "Task,Date,In,Out\na,2025-03-03,1:00,5:00",
    ["clockHours=12"],
    ["a 03-03T13:00 03-03T17:00"],
  ],
  [
    "words in place of hours",
    "Date,Task,Hours\n2025-03-03,a,2\n2025-03-04,b,half day",
    ["invalidRows=SKIP"],
    ["a 03-03T00:00 03-03T02:00"],
  ],
  [
    "a summary after a gap",
    "Date,Task,Hours\n2025-03-03,a,2\n2025-03-04,b,3\n,,\n,a,2\n,b,3",
    ["invalidRows=SKIP"],
    ["a 03-03T00:00 03-03T02:00", "b 03-04T00:00 03-04T03:00"],
  ],
  [
    "a second table",
    "Date,Task,Hours\n2025-03-03,a,2\n\nDate,Expense,Amount\n2025-03-03,Taxi,25",
    ["invalidRows=SKIP"],
    ["a 03-03T00:00 03-03T02:00"],
  ],
  [
    "a column of hours for each person",
    "date,Ada,Bo,task\n2025-03-03,1,2,a\n2025-03-04,0,0.5,b",
    ["column.start=date&column.end=&column.duration=Ada&column.duration=Bo", "durationUnit=HOURS"],
    ["a 03-03T00:00 03-03T01:00", "a 03-03T00:00 03-03T02:00", "b 03-04T00:00 03-04T00:30"],
  ],
  [
    "one small word of another language",
    "Nom;Heure d'arrivée;Heure de départ\na;13/04/2021 à 09:01;13/04/2021 à 11:45",
    ["locale=fr"],
    ["a 04-13T09:01 04-13T11:45"],
  ],
  [
    "a flight whose ends are in two zones",
    "Flight,Date,Dep time,Arr time,Duration\nWest,2025-03-03,08:20,10:25,03:05",
    ["column.start=Date&column.start=Dep+time&column.end=&column.duration=Duration"],
    ["West 03-03T08:20 03-03T11:25"],
  ],
  [
    "dates and times under unknown words",
    "Edad,Fecha_Retiro,Hora_Retiro,Sitio,Fecha_Arribo,Hora_Arribo,Alta\n28,2025-02-16,12:42,85,2025-02-16,12:45,2024-01-01",
    ["column.start=Fecha_Retiro&column.start=Hora_Retiro&column.end=Fecha_Arribo&column.end=Hora_Arribo"],
    ["Untitled 02-16T12:42 02-16T12:45"],
  ],
  [
    "the hours that a repair took",
    "Lift,Reported,Flats,Restoration hours\na,2025-03-07 09:00,66,6",
    ["column.start=Reported&column.end=&column.duration=Restoration+hours"],
    ["a 03-07T09:00 03-07T15:00"],
  ],
  [
    "one afternoon with no pm, on a clock of 24 hours",
    "Task,Date,In,Out\na,2025-03-06,9:00,17:00\nb,2025-03-07,9:00,5:00",
    ["clockHours=12"],
    ["a 03-06T09:00 03-06T17:00", "b 03-07T09:00 03-07T17:00"],
  ],
  [
    "dates of six digits",
    "Date(YYMMDD);Start(HH:MM);Stop(HH:MM);Activity\n250307;15:30;17:00;a",
    ["dateOrder=YMD"],
    ["a 03-07T15:30 03-07T17:00"],
  ],
  [
    "a row for each set of each exercise",
    "Date,Workout Name,Duration,Exercise Name\n2025-03-04 18:00,Legs,1h,Squat\n2025-03-04 18:00,Legs,1h,Squat\n2025-03-04 18:00,Legs,1h,Lunge",
    ["alike=ONCE&column.title=Workout+Name"],
    ["Legs 03-04T18:00 03-04T19:00"],
  ],
  [
    "a dash after the weekday",
    "Day,Task,Time\nSaturday - 14/11,a,15m",
    ["year=2020"],
    ["a 11-14T00:00 11-14T00:15"],
  ],
  [
    "years in one cell",
    "Holder,Term\na,1789-1797\nvan b,1797-1801",
    ["column.start=Term&column.end=Term"],
    ["a 01-01T00:00 01-01T00:00", "van b 01-01T00:00 01-01T00:00"],
  ],
  [
    "times with no day",
    "Programme,2022-06-01\nTalk,Start,End\na,9:00,9:45",
    ["day=2022-06-01"],
    ["a 06-01T09:00 06-01T09:45"],
  ],
  [
    "the year first, in two digits",
    "Task,Date,Hours\na,25/03/07,1",
    ["dateOrder=YMD"],
    ["a 03-07T00:00 03-07T01:00"],
  ],
  [
    "serial numbers",
    "Task,Date,Start,End\na,45723,0.375,0.5",
    ["numbers=EXCEL"],
    ["a 03-07T09:00 03-07T12:00"],
  ],
  [
    "an end and a length",
    "endTime,track,msPlayed\n2025-01-03 04:25,a,60000",
    ["column.start=&column.end=endTime&column.duration=msPlayed"],
    ["a 01-03T04:24 01-03T04:25"],
  ],
  [
    "a bad row behind another question",
    "Task,Start,End\na,3/4/2025 9:00,3/4/2025 10:00\nb,banana,3/4/2025 10:00",
    ["dateOrder=MDY", "invalidRows=SKIP"],
    ["a 03-04T09:00 03-04T10:00"],
  ],
  [
    "two orders of dates",
    "Task,Start,Hours\na,13/1/2025,1\nb,1/14/2025,1",
    ["dateOrder=MDY&invalidRows=SKIP"],
    ["b 01-14T00:00 01-14T01:00"],
  ],
  [
    "a time that stands for none",
    "Task,Start,End\na,1970-01-01 00:00,1970-01-01 00:00\nb,2025-03-07 09:00,2025-03-07 10:00",
    ["invalidRows=SKIP"],
    ["b 03-07T09:00 03-07T10:00"],
  ],
  [
    "a zone column that holds none",
    "Task,Start,Hours,Time zone\na,2025-03-07,1,local",
    ["column.timeZone="],
    ["a 03-07T00:00 03-07T01:00"],
  ],
  [
    "the same header twice",
    "name,start,name\na,2025-03-07 09:00,b",
    ["column.name=%233"],
    ["b 03-07T09:00 open"],
  ],
  [
    "a row for each set",
    "title,start,end,set\nLegs,2025-03-04 18:00,2025-03-04 19:00,1\nLegs,2025-03-04 18:00,2025-03-04 19:00,2",
    ["alike=ONCE"],
    ["Legs 03-04T18:00 03-04T19:00"],
  ],
  [
    "a shift that is wanted without its break",
    "Date,In,Lunch out,Lunch in,Out\n2025-03-07,8:00,12:00,13:00,17:00",
    ["column.start=Date&column.start=In&column.end=Lunch+out&pairs=ALL"],
    ["Untitled 03-07T08:00 03-07T12:00", "Untitled 03-07T13:00 03-07T17:00"],
  ],
])("%s", (_, file, answers, expected) => {
  const after = (count: number, more = "") =>
    api.import(file, [UTC, ...answers.slice(0, count), more].join("&"));

  test("is settled by answers that were offered", async () => {
    for (const [index, answer] of answers.entries())
      expect(answersIn(await after(index, "dryRun"))).toContain(answer);
    expect(await after(answers.length)).toMatchObject({ status: 200 });
    expect(await spansIn(api)).toEqual(expected);
  });

  test("offers only choices that work, and shows the row that each would save", async () => {
    const last = await after(answers.length - 1, "dryRun");
    const question = last.question ?? last.warnings.find((warning: any) => warning.question).question;
    for (const choice of question.choices) {
      const reply = await after(answers.length - 1, `dryRun&${queryOf(question, choice)}`);
      if (reply.status !== 200) expect(reply.question.parameter).not.toBe(question.parameter);
      else expect(reply.preview).toContainEqual(expect.objectContaining(choice.row));
      expect(choice.example).toContain(choice.row.localStart.slice(0, 19));
    }
  });
});

test("the summary shows the hours, the span, the longest row and what is open", async () => {
  const file =
    "Task,Start,End\na,2025-03-07 09:00,2025-03-07 10:30\nb,2025-03-05 09:00,2025-03-05 17:00\nc,2025-03-09 09:00,";
  expect((await api.import(file, "timeZone=Europe/Berlin&dryRun")).summary).toMatchObject({
    hours: 9.5,
    first: "2025-03-05T08:00:00Z",
    last: "2025-03-07T09:30:00Z",
    longest: { row: 3, title: "b", hours: 8 },
    open: 1,
  });
});

test("rows far past the sample are checked against their lengths, and show how lengths are written", async () => {
  const rows = (cells: string) =>
    Array.from({ length: 300 }, (_, index) => `t${index},2025-03-07 09:00,${cells}\n`).join("");
  const checked = await api.import(
    `Task,Start,End,Hours\n${rows("10:00,1")}late,2025-03-07 09:00,19:00,1`,
    `${UTC}&dryRun`,
  );
  expect(checked.warnings).toMatchObject([
    { code: "LENGTH_DISAGREES", message: expect.stringContaining("in row 302.") },
  ]);
  const runs = await api.import(
    `Task,Start,Duration\n${rows("25:00")}long,2025-03-07 09:00,1:00:00`,
    `${UTC}&dryRun`,
  );
  expect(runs.summary.hours).toBe(126);
});

test("columns can be named by their numbers, and the header by its row", async () => {
  await api.import(
    "a,2025-03-07 09:00,2025-03-08 09:00,90",
    `${UTC}&header=0&column.start=3&column.duration=%234&column.title=1&durationUnit=MINUTES`,
  );
  expect(await spansIn(api)).toEqual(["a 03-08T09:00 03-08T10:30"]);
});
