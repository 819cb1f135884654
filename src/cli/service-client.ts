/** Talks to a running service. It uses node:http, because fetch gives up after five minutes and an import may not. */
import { type IncomingMessage, request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { Readable } from "node:stream";
import { text as textOf } from "node:stream/consumers";
import type { Choice, ImportProblem, Question } from "../files/import/refusal";
import { type ErrorCode, TimediffError } from "../base/errors";
import { UsageError } from "./command";

export const SERVICE_FLAGS = { url: { type: "string" }, key: { type: "string" } } as const;

export const SERVICE_HELP = `  --url URL               The service (TIMEDIFF_URL, else http://127.0.0.1:4000)
  --key KEY               A key or a token. TIMEDIFF_KEY keeps it out of the shell's history.`;

export interface Target {
  readonly url?: string;
  readonly key?: string;
}

interface Refusal {
  errors?: { message: string; extensions: { code: ErrorCode } }[];
  problems?: ImportProblem[];
  question?: Question;
}

const PROBLEMS_SHOWN = 10;

/** What an answer does, where its example would not show it. */
const MEANINGS: Record<string, string> = {
  "lookAlikes=REPLACE": "Delete the stored ones",
  "lookAlikes=KEEP": "Keep both",
  "respell=true": "Save the usual spelling",
  "respell=false": "Keep the file's",
  "sharedHalf=true": "They start in the evening",
  "sharedHalf=false": "They start in the morning",
};

/** A flag is its parameter in kebab case: --date-order is dateOrder, and --no-mirror is mirror=false. */
export function parametersOf(flags: Record<string, unknown>): URLSearchParams {
  const parameters = new URLSearchParams();
  for (const [flag, given] of Object.entries(flags)) {
    const name =
      flag === "zone"
        ? "timeZone"
        : flag.replace(/^no-|-(.)/g, (_dash, letter: string = "") => letter.toUpperCase());
    if (flag.startsWith("no-")) parameters.set(name, "false");
    else if (!flags[`no-${flag}`]) for (const value of [given].flat()) parameters.append(name, String(value));
  }
  return parameters;
}

export function keyAndValue(text: string, flag: string): [string, string] {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new UsageError(`--${flag} takes a name, "=" and a value.`);
  return [key, value!];
}

/** Text from a file must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

export function describeProblem({ row, column, cause }: ImportProblem): string {
  return `  Row ${row}${column === null ? "" : `, column ${column}`}: ${cause}`;
}

export function flagFor([parameter, value]: [string, string]): string {
  const [name = "", field] = parameter.split(".");
  const word = field === undefined ? value : `${field}=${value}`;
  const flag =
    name === "timeZone" ? "--zone" : `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  if (/^(?:inclusiveEnd|mirror|respell|sharedHalf)$/.test(parameter))
    return value === "true" ? flag : flag.replace("--", "--no-");
  return `${flag} ${/^[\w=/.:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`}`;
}

export function parametersIn({ parameter }: Question, { value, query }: Choice): URLSearchParams {
  return new URLSearchParams(query ?? { [parameter]: value });
}

/** The flags that give each answer, and what it does or else a row under it. */
export function describeChoices(question: Question): string[] {
  const { parameter, choices } = question;
  return choices.map((choice) => {
    const note = /^(?:existing|saveAs|column\.break)$/.test(parameter) ? choice.note : undefined;
    const words = MEANINGS[`${parameter}=${choice.value}`] ?? note ?? choice.example ?? "";
    return `${[...parametersIn(question, choice)].map(flagFor).join(" ")}  ${words}`.trimEnd();
  });
}

/** A refusal that an answer would settle. */
export class Unsettled extends TimediffError {
  constructor(
    code: ErrorCode,
    readonly reason: string,
    readonly question: Question,
  ) {
    const choices = describeChoices(question).map((line) => `  ${printable(line)}`);
    super(code, [reason, "Run it again with one of:", ...choices].join("\n"));
  }
}

async function refusalIn(response: IncomingMessage, origin: string): Promise<TimediffError> {
  const isJson = response.headers["content-type"]?.includes("json");
  const {
    errors: [error] = [],
    problems = [],
    question,
  } = (isJson ? JSON.parse(await textOf(response)) : {}) as Refusal;
  if (!error)
    return new TimediffError(
      "UNAVAILABLE",
      `${origin} answered with status ${response.statusCode}. Check --url.`,
    );
  const lines = [error.message, ...problems.slice(1, PROBLEMS_SHOWN).map(describeProblem)];
  if (response.statusCode === 401) lines.push("Give the key or token in TIMEDIFF_KEY or --key.");
  const [{ code }, reason] = [error.extensions, lines.map(printable).join("\n")];
  return question ? new Unsettled(code, reason, question) : new TimediffError(code, reason);
}

function addressOf(target: Target, path: string): URL {
  const base = target.url ?? (process.env.TIMEDIFF_URL || "http://127.0.0.1:4000");
  if (!/^https?:\/\//.test(base) || !URL.canParse(base))
    throw new UsageError("--url must begin with http:// or https://.");
  return new URL(`${base.replace(/(?:\/graphql)?\/?$/, "")}${path}`);
}

/** Gives the response once its status is 200. With an upload it is a POST. */
export async function callService(
  target: Target,
  path: string,
  upload?: { size: number; pieces: Iterable<Buffer> },
): Promise<IncomingMessage> {
  const address = addressOf(target, path);
  const key = target.key ?? process.env.TIMEDIFF_KEY;
  const headers = {
    ...(key && { authorization: `Bearer ${key.trim()}` }),
    ...(upload && { "content-type": "application/octet-stream", "content-length": upload.size }),
  };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const send = address.protocol === "https:" ? secureRequest : plainRequest;
    const request = send(address, { method: upload ? "POST" : "GET", headers, agent: false }, resolve);
    request.on("error", ({ code }: NodeJS.ErrnoException) => {
      const advice =
        upload && code === "ECONNRESET"
          ? "The import may have been saved. It is safe to run again."
          : 'Start it with "timediff", or give --url.';
      reject(
        new TimediffError(
          "UNAVAILABLE",
          `No answer from the service at ${address.origin} (${code}). ${advice}`,
        ),
      );
    });
    Readable.from(upload?.pieces ?? []).pipe(request);
  });
  if (response.statusCode !== 200) throw await refusalIn(response, address.origin);
  return response;
}
