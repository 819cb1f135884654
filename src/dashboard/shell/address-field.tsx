import type { ComponentProps, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useSettled } from "../hooks";
import { Field } from "./field";
import { usePage } from "./page";

type Props = Omit<ComponentProps<typeof Field>, "value" | "onChange"> & { name: string; fallback?: string };

/** A field whose value is a parameter of the address. Typing moves the address once it pauses. */
export function AddressField({ name, fallback, ...field }: Props): JSX.Element {
  const { address } = usePage();
  const current = address.get(name, fallback);
  const [typed, setTyped] = useState<string>();
  const settled = useSettled(typed);
  useEffect(() => void (settled !== undefined && address.go({ [name]: settled.trim() }, true)), [settled]);
  // Back, or a click elsewhere, takes the place of what was typed.
  useEffect(() => void (address.get(name) !== settled?.trim() && setTyped(undefined)), [address.get(name)]);
  return (
    <Field
      {...field}
      value={typed ?? current}
      onChange={field.choices ? (value) => address.go({ [name]: value }) : setTyped}
    />
  );
}

/** What the timeline's lanes, or a report's groups, are made of. */
export function GroupingField({ name, label }: { name: string; label: string }): JSX.Element {
  const { address, suggestions } = usePage();
  const attributes = [
    ...suggestions.attributeKeys.map((key) => `attribute:${key}`),
    ...address.all(name).filter((value) => value.startsWith("attribute:")),
  ];
  const choices = {
    tag: "Tag",
    title: "Title",
    ...Object.fromEntries(attributes.map((value) => [value, value.replace("attribute:", "")])),
  };
  return <AddressField name={name} label={label} fallback="tag" choices={choices} />;
}

/** For a drop-down whose first line chooses none. */
export function choicesOf(none: string, values: string[]): Record<string, string> {
  return { "": none, ...Object.fromEntries(values.map((value) => [value, value])) };
}
