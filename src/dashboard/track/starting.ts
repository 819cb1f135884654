/**
 * Starts timers. An open interval may be a lease, or another person's timer, and nothing else in it says so. So a timer's
 * name, which the page never shows, says whose it is.
 */
import { type ApiError, request } from "../api/client";
import type { Attribute } from "../api/intervals";
import { LastWithTitleDocument, NamedDocument, RulesDocument, StartDocument } from "../generated/operations";
import type { Page } from "../shell/page";
import type { Rights } from "../shell/rights";
import { pairsText } from "../words";

const BROWSER_ITEM = "timediff-browser";
const LONGEST_LABEL = 100;

const randomId = (): string => crypto.getRandomValues(new BigUint64Array(1))[0]!.toString(36);

/** FNV-1a. A subject may be long, and two may differ only in case, which a search of names ignores. */
function digestOf(text: string): string {
  const step = (hash: bigint, byte: number): bigint =>
    BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return new TextEncoder().encode(text).reduce(step, 0xcbf29ce484222325n).toString(36);
}

/** Several people may share a key, so with no token a timer is this browser's. The mark has no word that a search could find. */
function markOf(subject: string | null): string {
  if (subject !== null) return `~${digestOf(subject)}~`;
  if (!localStorage.getItem(BROWSER_ITEM)) localStorage.setItem(BROWSER_ITEM, randomId());
  return `~${localStorage.getItem(BROWSER_ITEM)}~`;
}

/** For one who sees everybody's intervals, only their own count. */
export async function lastAttributesOf(title: string, rights: Rights): Promise<Attribute[]> {
  const { intervals } = await request(LastWithTitleDocument, {
    title,
    own: rights.seesAll ? rights.own : [],
  });
  return rights.withoutOwn(intervals.nodes[0]?.attributes ?? []);
}

/** Under a rule, an interval with no end takes its room for all time to come. A scoped token cannot read the rules. */
async function holdingText(attributes: Attribute[], tags: string[], rights: Rights): Promise<string> {
  if (attributes.length === 0) return "";
  const rules = rights.isUnlimited && (await request(RulesDocument, {}).catch(() => undefined))?.overlapRules;
  if (!rules) return ` It has ${pairsText(attributes)}, which a rule may keep from others until you stop it.`;
  const held = attributes.filter(({ key }) =>
    rules.some(({ attribute, tag }) => attribute === key && (tag === null || tags.includes(tag))),
  );
  return held.length > 0 ? ` It blocks ${pairsText(held)} until you stop it.` : "";
}

/** The names of timers that were sent and not answered. Sent again, such a timer finds its name taken. */
const unanswered = new Map<string, string>();

export async function startTimer(
  page: Page,
  labels: { title: string; tags: string[]; attributes: Attribute[] },
  switches = true,
): Promise<void> {
  const { address, rights, changed } = page;
  const { title, tags } = labels;
  const attributes = rights.withoutOwn(labels.attributes);
  const holding = await holdingText(attributes, tags, rights);
  const mark = markOf(rights.subject);
  const intent = JSON.stringify([title, tags, attributes]);
  const name =
    unanswered.get(intent) ?? `${[...title].slice(0, LONGEST_LABEL).join("")} ${mark}${randomId()}`;
  unanswered.set(intent, name);
  const { saved } = await request(StartDocument, {
    input: {
      name,
      title,
      tags,
      attributes,
      start: "now",
      timeZone: address.zone,
    },
    stopping: switches ? { search: mark, status: "ACTIVE" } : null,
  }).catch((error: ApiError) =>
    error.code === "NAME_TAKEN" ? request(NamedDocument, { name }) : Promise.reject(error),
  );
  unanswered.delete(intent);
  // That one has been stopped since, so another is meant.
  if (saved?.end !== null) return startTimer(page, labels, switches);
  const { id, changes = [] } = saved.history[0]?.edit ?? {};
  const stopped = changes.flatMap(({ kind, after }) => (kind === "UPDATED" ? `“${after!.title}”` : []));
  changed(
    `Started “${title}”${stopped.length > 0 ? `, and stopped ${stopped.join(", ")}` : ""}.${holding}`,
    id,
  );
}
