import type { JSX } from "preact";
import type { ApiError } from "../api/client";
import { RegionOptions } from "../calculate/regions";
import { AddressField, GroupingField, choicesOf } from "../shell/address-field";
import { Check, Field, errorFor } from "../shell/field";
import { usePage } from "../shell/page";
import { PERIODS, isByStart } from "./load";

const BARS = {
  "": "Automatic",
  ...Object.fromEntries(PERIODS.map((by) => [by, by[0]!.toUpperCase() + by.slice(1)])),
};
const COUNTING = { "": "Cut to range", start: "Whole, by start" };

function Exclusions(): JSX.Element {
  const { address, suggestions } = usePage();
  const except = address.all("except");
  return (
    <>
      <Field
        label="Take out time tagged"
        choices={choicesOf(
          except.length > 0 ? "Another…" : "Nothing",
          suggestions.tags.filter((tag) => !except.includes(tag)),
        )}
        value=""
        onChange={(tag) => address.go({ except: [...except, tag] })}
      />
      {except.length > 0 && (
        <>
          <AddressField
            name="same"
            label="Out of the same"
            choices={choicesOf("(out of all)", [...suggestions.attributeKeys, ...address.all("same")])}
          />
          <div class="chips">
            {except.map((tag) => (
              <button
                key={tag}
                class="tag chosen"
                aria-label={`Count ${tag} again`}
                onClick={() => address.go({ except: except.filter((each) => each !== tag) })}
              >
                less {tag} ×
              </button>
            ))}
          </div>
        </>
      )}
    </>
  );
}

/** An interval that is counted whole has no working hours taken from it. */
export function ReportOptions({ error }: { error: ApiError | undefined }): JSX.Element {
  const { address } = usePage();
  const hasHours = address.get("hours") !== "";
  return (
    <div class="options">
      <GroupingField name="group" label="Group by" />
      <AddressField name="by" label="Bars" choices={BARS} />
      <AddressField name="count" label="Count each interval" choices={COUNTING} />
      <Exclusions />
      {!isByStart(address) && (
        <Check
          label="Working hours only"
          isOn={hasHours}
          onChange={(isOn) => address.go({ hours: isOn ? "mon-fri 9-17" : "", region: "" })}
        />
      )}
      {!isByStart(address) && hasHours && (
        <>
          <AddressField name="hours" label="Hours" error={errorFor(error, "hours")} />
          <AddressField
            name="region"
            label="Holiday region"
            list="regions"
            placeholder="None"
            error={errorFor(error, "holidayRegion")}
          />
          <RegionOptions />
        </>
      )}
    </div>
  );
}
