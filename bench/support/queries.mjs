import { FIELDS } from "./inputs.mjs";

const SIX = `{ ${FIELDS.join(" ")} }`;

export const ONE_DIFF = `query ($start: TimeInput!, $end: TimeInput!, $timeZone: String) {
  diff(start: $start, end: $end, timeZone: $timeZone, running: true) ${SIX} }`;

export const writtenDiff = ({ start, end, timeZone }) =>
  `{ diff(start: "${start}", end: "${end}", timeZone: "${timeZone}", running: true) ${SIX} }`;

export const MANY_DIFFS = `query ($pairs: [PairInput!]!) { diffs(pairs: $pairs, running: true) ${SIX} }`;

export const PAGE = `query ($filter: IntervalFilter, $after: String) {
  intervals(first: 100, filter: $filter, after: $after) {
    nodes { name start end timeZone diff(running: true) ${SIX} } pageInfo { endCursor } } }`;
