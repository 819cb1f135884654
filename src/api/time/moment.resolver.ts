import { Arg, Args, FieldResolver, Resolver, Root } from "type-graphql";
import { readDuration } from "../../parse/lengths/length";
import { formatTime } from "../../time/format/format";
import { periodAt } from "../../time/period";
import { DurationInputScalar } from "../common/scalars";
import { MomentType } from "./moment.type";
import { TimeRangeType } from "./time-range.type";
import { FormatArgs, PeriodArgs } from "./time.input";
import { MomentView, RangeView } from "./views";

@Resolver(() => MomentType)
export class MomentResolver {
  @FieldResolver(() => String, {
    description:
      "The local time as text. Takes one of `pattern` and `goLayout`; with neither, the locale's own long form.",
  })
  format(@Root() moment: MomentView, @Args(() => FormatArgs) args: FormatArgs): string {
    return formatTime(moment, args, moment.reader.meter);
  }

  @FieldResolver(() => MomentType, {
    description: "So much later. Months are added first, clamping the day; then days; then elapsed time.",
  })
  plus(
    @Root() moment: MomentView,
    @Arg("duration", () => DurationInputScalar, { description: "The length to add. It may be negative." })
    duration: string,
  ): MomentView {
    return new MomentView(
      moment.after(readDuration(duration, moment.reader.meter, "duration")),
      moment.zone,
      moment.reader,
    );
  }

  @FieldResolver(() => TimeRangeType, {
    description: "The day, week, quarter and so on that holds this moment.",
  })
  period(@Root() { instant, zone, reader }: MomentView, @Args(() => PeriodArgs) args: PeriodArgs): RangeView {
    return new RangeView(periodAt(args.of, instant, zone, args.weekStart), zone, reader);
  }
}
