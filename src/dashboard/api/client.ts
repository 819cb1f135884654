/** HTTP to the public API. */
import type { Operation } from "../generated/operations";
import { inPlainWords } from "./plain-words";
import { writeOnce } from "./writes";

export interface Problem {
  row: number;
  column: string | null;
  cause: string;
}

export interface Choice {
  value: string;
  /** All that it sets, where that is more than the question's parameter. */
  query?: string;
  note?: string;
  /** The first row as it would be saved. */
  row?: { title: string; localStart: string; localEnd: string | null };
}

export interface Question {
  parameter: string;
  choices: Choice[];
}

/** What a refused import says beside its message. */
export interface ImportDetails {
  problems?: Problem[];
  question?: Question;
  headers?: string[];
  columns?: Record<string, string[]>;
  recipe?: string;
}

export interface Warning {
  code: string;
  message: string;
}

export interface Reply<Data> extends ImportDetails {
  data?: Data | null;
  errors?: { message: string; extensions?: { code?: string; field?: string; conflict?: string } }[];
  extensions?: { warnings?: Warning[] };
}

export class ApiError extends Error {
  constructor(
    message: string,
    readonly code = "UNAVAILABLE",
    readonly field?: string,
    readonly details: ImportDetails = {},
    /** For OVERLAP, the id of the interval in the way. */
    readonly conflict?: string,
  ) {
    super(message);
  }
}

/** A question about what was typed into a field. Each meaning is a text that may take its place. */
export class TwoMeanings extends ApiError {
  constructor(
    message: string,
    field: string,
    readonly meanings: string[],
  ) {
    super(message, "AMBIGUOUS_TIME", field);
  }
}

/** The change may have been made all the same. */
export const isUnanswered = ({ code }: ApiError): boolean => code === "UNAVAILABLE";

export const UNREACHABLE = "The service is not answering. Check that it is running.";
/** Each write guards against being done twice, by a name, a version, a count or a stamp. */
export const MAYBE_SAVED =
  "The service is not answering, but the change may have been saved. If it does not show, it is safe to try again.";

export function errorIn({ errors, ...details }: Reply<unknown>, ofSilence = UNREACHABLE): ApiError {
  const { message = ofSilence, extensions } = errors?.[0] ?? {};
  return new ApiError(message, extensions?.code, extensions?.field, details, extensions?.conflict);
}

// For this tab only, so that a shared computer does not keep it.
const KEY_ITEM = "timediff-key";

export function setKey(key: string): void {
  if (key === "") sessionStorage.removeItem(KEY_ITEM);
  else sessionStorage.setItem(KEY_ITEM, key);
}

export const storedKey = (): string => sessionStorage.getItem(KEY_ITEM) ?? "";

export function authorization(): Record<string, string> {
  return storedKey() === "" ? {} : { authorization: `Bearer ${storedKey()}` };
}

export async function send(
  path: string,
  init: RequestInit & { headers?: Record<string, string> } = {},
): Promise<Response> {
  try {
    return await fetch(path, { ...init, headers: { ...init.headers, ...authorization() } });
  } catch {
    throw new ApiError(UNREACHABLE);
  }
}

export async function replyOf<Data>(response: Response): Promise<Reply<Data>> {
  return (await response.json().catch(() => ({}))) as Reply<Data>;
}

/** Its fragments may come first. */
const isMutation = (query: string): boolean => /(?:^|\} )mutation /.test(query);

export async function requestWithWarnings<Data, Variables>(
  query: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
): Promise<{ data: Data; warnings: Warning[] }> {
  const body = JSON.stringify({ query, variables });
  const headers = { "content-type": "application/json" };
  const post = (): Promise<Reply<Data>> =>
    send("/graphql", { method: "POST", headers, body }).then(replyOf<Data>, () => ({}));
  const reply = await (isMutation(query) ? writeOnce(body, post) : post());
  if (reply.errors || !reply.data) {
    const error = errorIn(reply, isMutation(query) ? MAYBE_SAVED : UNREACHABLE);
    throw Object.assign(error, { message: inPlainWords(error.message) });
  }
  return { data: reply.data, warnings: reply.extensions?.warnings ?? [] };
}

export async function request<Data, Variables>(
  query: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
): Promise<Data> {
  return (await requestWithWarnings(query, variables)).data;
}
