import type { JSX } from "preact";
import { request } from "../api/client";
import { useAction } from "../hooks";
import { OtherError } from "../shell/field";
import { usePage } from "../shell/page";
import { counted } from "../words";
import { sampleYear } from "./sample";

export function Welcome(): JSX.Element {
  const { address, overview, changed } = usePage();
  const { isBusy, error, run } = useAction();
  const addSample = async (): Promise<void> => {
    const inputs = sampleYear(address.zone, overview.now.ms);
    const { saved } = await request<{ saved: { id: string }[] }>(
      "mutation Sample($inputs: [IntervalInput!]!) { saved: saveIntervals(inputs: $inputs, existing: REFUSE) { id } }",
      { inputs },
    );
    const { interval } = await request<{ interval: { history: { edit: { id: string } }[] } | null }>(
      "query Edit($id: ID) { interval(id: $id) { history(first: 1) { edit { id } } } }",
      saved[0],
    );
    changed(`Added ${counted(inputs.length, "sample interval")}.`, interval?.history[0]?.edit.id);
  };
  return (
    <section class="card welcome">
      <h2>No intervals yet</h2>
      <p>
        An interval is a stretch of time: an hour’s work, an incident, a lease. Start a timer, bring in a file
        that you have, or look around with a year of samples, which you can undo.
      </p>
      <div class="actions">
        <button class="primary" aria-busy={isBusy} onClick={() => run(addSample)}>
          Add sample data
        </button>
        <button onClick={() => address.go({ view: "import" })}>Import a file</button>
      </div>
      <OtherError error={error} />
    </section>
  );
}
