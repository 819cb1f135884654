/** A visit is one person's use of this tab. Nothing of it may show to the next. */
import { setKey, storedKey } from "./api/client";

const PERSON_ITEM = "timediff-person";
const VISIT_ITEM = "timediff-visit";

/** Entries of the tab's history carry it, since they cannot be removed. */
export const visitNumber = (): number => Number(sessionStorage.getItem(VISIT_ITEM));

export function endVisit(): void {
  const [key, visit] = [storedKey(), visitNumber()];
  sessionStorage.clear();
  setKey(key);
  sessionStorage.setItem(VISIT_ITEM, String(visit + 1));
  history.replaceState(null, "", "/dashboard");
  location.reload();
}

/** Ends the visit if it was another's, and says whether it goes on. A key has no subject, so it stands for its holder. */
export function continuesVisit(subject: string | null): boolean {
  const person = subject ?? storedKey();
  const isSame = [null, person].includes(sessionStorage.getItem(PERSON_ITEM));
  if (!isSame) endVisit();
  else if (person !== "") sessionStorage.setItem(PERSON_ITEM, person);
  return isSame;
}
