import type { JSX } from "preact";
import { request } from "../api/client";
import { RegionsDocument } from "../generated/operations";
import { useLoaded } from "../hooks";

export function RegionOptions(): JSX.Element {
  const { data } = useLoaded(() => request(RegionsDocument, {}), []);
  return (
    <datalist id="regions">
      {data?.holidayRegions.map(({ code, name }) => (
        <option key={code} value={code}>
          {name}
        </option>
      ))}
    </datalist>
  );
}
