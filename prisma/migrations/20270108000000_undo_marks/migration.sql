-- The release before this one keeps working on it, and it can be run twice.

-- The service names the edit that it is undoing in "timediff.undoes".
ALTER TABLE "interval_edits" ADD COLUMN IF NOT EXISTS "undoes" bigint;
ALTER TABLE "interval_edits" ALTER COLUMN "undoes" SET DEFAULT nullif(current_setting('timediff.undoes', true), '')::bigint;
