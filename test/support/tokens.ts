/** Tokens are made here without jose, so that the service's reading of them is checked against the standard. */
import { type KeyObject, createHmac, sign } from "node:crypto";
import type { Api } from "./client";
import { NOW } from "./clock";

export const ADMIN_KEY = "a".repeat(32);
export const SECRET = "s".repeat(32);
export const GUARDED = { WRITE_KEYS: ADMIN_KEY, TOKEN_SECRET: SECRET };
export const NOW_SECONDS = Date.parse(NOW) / 1000;

const encoded = (value: object) => Buffer.from(JSON.stringify(value)).toString("base64url");

export function signed(claims: object, key: string | KeyObject = SECRET, header: object = { alg: "HS256" }) {
  const text = `${encoded(header)}.${encoded({ sub: "u7", exp: NOW_SECONDS + 3600, timediff: { read: {} }, ...claims })}`;
  const signature =
    typeof key === "string"
      ? createHmac("sha256", key).update(text).digest()
      : sign("sha256", Buffer.from(text), { key, dsaEncoding: "ieee-p1363" });
  return `${text}.${signature.toString("base64url")}`;
}

export function holder(api: Api, sub: string, read: object, write?: object) {
  return api.withKey(signed({ sub, exp: 4e9, timediff: { read, write } }));
}

export const attributes = (pairs: object) => Object.entries(pairs).map(([key, value]) => ({ key, value }));
