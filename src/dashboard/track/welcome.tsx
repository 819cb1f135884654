import type { JSX } from "preact";
import { createIntervals } from "../api/intervals";
import { useAction } from "../hooks";
import { OtherError } from "../shell/field";
import { usePage } from "../shell/page";
import { counted } from "../words";
import { sampleYear } from "./sample";

export function Welcome(): JSX.Element {
  const { address, overview, rights, changed } = usePage();
  const { isBusy, error, run } = useAction();
  const addSample = async (): Promise<void> => {
    const inputs = sampleYear(address.zone, overview.now.local);
    changed(`Added ${counted(inputs.length, "sample interval")}.`, await createIntervals(inputs));
  };
  // Samples would land among a team's real intervals.
  const offersSamples = rights.canWrite && rights.isUnlimited;
  return (
    <section class="card welcome">
      <h2>No intervals yet</h2>
      <p>
        An interval is a stretch of time: an hour’s work, an incident, a lease.{" "}
        {offersSamples
          ? "Start a timer, bring in a file that you have, or look around with a year of samples, which you can undo."
          : rights.inWords}
      </p>
      <div class="actions">
        {offersSamples && (
          <button class="primary" aria-busy={isBusy} onClick={() => run(addSample)}>
            Add sample data
          </button>
        )}
        {rights.canWrite && <button onClick={() => address.go({ view: "import" })}>Import a file</button>}
      </div>
      <OtherError error={error} />
    </section>
  );
}
