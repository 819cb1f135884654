import type { JSX } from "preact";
import { request } from "../api/client";
import { useLoaded } from "../hooks";

export function RegionOptions(): JSX.Element {
  const { data } = useLoaded(
    () =>
      request<{ holidayRegions: { code: string; name: string }[] }>(
        "query Regions { holidayRegions { code name } }",
      ),
    [],
  );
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
