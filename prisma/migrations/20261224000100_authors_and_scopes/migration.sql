-- The release before this one keeps working on it, and it can be run twice. Writes wait while it reads the history.

-- The default comes second, so that earlier edits get no author. The service names its caller in "timediff.writer".
ALTER TABLE "interval_edits" ADD COLUMN IF NOT EXISTS "author" text, ADD COLUMN IF NOT EXISTS "shared_attributes" jsonb;
ALTER TABLE "interval_edits" ALTER COLUMN "author" SET DEFAULT CASE
    WHEN current_setting('timediff.writer', true) <> '' THEN current_setting('timediff.writer', true)::jsonb ->> 'author'
    ELSE COALESCE(nullif(current_setting('role'), 'none'), session_user) END;

-- NULL stands for an interval that was not there.
CREATE OR REPLACE FUNCTION "interval_attributes_in_both"(one jsonb, other jsonb) RETURNS jsonb
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
BEGIN
    IF one IS NULL OR other IS NULL OR other @> one THEN
        RETURN COALESCE(one, other);
    ELSIF jsonb_typeof(one) <> 'object' THEN
        RETURN '{}';
    END IF;
    RETURN (SELECT COALESCE(jsonb_object_agg(key, value), '{}') FROM jsonb_each(one) WHERE other -> key = value);
END
$$;

CREATE OR REPLACE AGGREGATE "interval_attributes_in_all"(jsonb) (SFUNC = "interval_attributes_in_both", STYPE = jsonb);

-- An edit's shared attributes are those that all of its intervals had, before it and after it. What it left of one is
-- what the next edit found, or else what the table has.
UPDATE "interval_edits" AS edit SET "shared_attributes" = found.shared
FROM (
    SELECT edit_id, interval_attributes_in_all(interval_attributes_in_both(before, CASE WHEN kind <> 'DELETED' THEN after END)) AS shared
    FROM (
        SELECT edit_id, kind, revision.attributes AS before,
            lead(revision.attributes, 1, stored.attributes) OVER (PARTITION BY revision.id ORDER BY position) AS after
        FROM "interval_revisions" AS revision JOIN "interval_edits" AS its_edit ON its_edit.id = edit_id
        LEFT JOIN "intervals" AS stored ON stored.id = revision.id) AS changes
    GROUP BY edit_id) AS found
WHERE edit.id = found.edit_id AND edit.shared_attributes IS NULL;

-- Runs at the commit. Its plans are kept, and one made while the tables were empty would read them whole.
CREATE OR REPLACE FUNCTION "interval_edits_seal"() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET lock_timeout = 0 AS $$
DECLARE
    counts record;
    place bigint;
    is_early boolean;
    needed jsonb;
BEGIN
    PERFORM set_config('search_path', format('%I, pg_temp', TG_TABLE_SCHEMA), true);

    -- An overlap rule's check may wait for another transaction, and must not do so under the lock below. The checks of
    -- a second statement are queued behind this trigger, so a touch of the edit queues it again behind them.
    IF TG_OP = 'INSERT' AND current_setting('timediff.step', true) <> '1' THEN
        IF EXISTS (SELECT FROM pg_constraint WHERE conrelid = 'intervals'::regclass AND contype = 'x') THEN
            UPDATE interval_edits SET at = at WHERE id = NEW.id;
            RETURN NULL;
        END IF;
    END IF;

    -- SET CONSTRAINTS ALL IMMEDIATE fires this before the commit. Postgres does not say so, but then a touch of the edit
    -- fires it again at once. In that case it defers itself, and a second touch queues it for the commit.
    IF upper(current_query()) IS DISTINCT FROM 'COMMIT' THEN
        IF current_setting('timediff.touch', true) = 'sent' THEN
            PERFORM set_config('timediff.touch', 'heard', true);
            RETURN NULL;
        END IF;
        PERFORM set_config('timediff.touch', 'sent', true);
        UPDATE interval_edits SET at = at WHERE id = NEW.id AND committed_at IS NULL RETURNING id INTO place;
        is_early := current_setting('timediff.touch') = 'heard';
        PERFORM set_config('timediff.touch', '', true);
        IF is_early THEN
            SET CONSTRAINTS interval_edits_seal DEFERRED;
            UPDATE interval_edits SET at = at WHERE id = NEW.id;
        END IF;
        -- A touch that was not heard at once comes here after the edit is sealed.
        IF is_early OR place IS NULL THEN
            RETURN NULL;
        END IF;
    END IF;

    PERFORM set_config('timediff.edit_' || TG_RELID, '', true);
    SELECT count(*) FILTER (WHERE kind = 'CREATED') AS created, count(*) FILTER (WHERE kind = 'UPDATED') AS updated,
        count(*) FILTER (WHERE kind = 'DELETED') AS deleted, count(*) FILTER (WHERE kind = 'NONE') AS unchanged,
        interval_attributes_in_all(interval_attributes_in_both(attributes,
            (SELECT attributes FROM intervals WHERE id = revision.id AND kind <> 'DELETED'))) FILTER (WHERE kind <> 'NONE') AS shared
    INTO counts FROM interval_revisions AS revision WHERE edit_id = NEW.id;
    IF counts.unchanged > 0 THEN
        DELETE FROM interval_revisions WHERE edit_id = NEW.id AND kind = 'NONE';
    END IF;
    IF counts.created + counts.updated + counts.deleted = 0 THEN
        DELETE FROM interval_edits WHERE id = NEW.id;
        RETURN NULL;
    END IF;

    -- The service says what its caller may change. Every interval must have had that before, and have it now.
    needed := nullif(current_setting('timediff.writer', true), '')::jsonb -> 'needs';
    IF needed <> '{}' AND (counts.shared @> needed) IS NOT TRUE THEN
        RAISE EXCEPTION 'The edit is outside its writer''s scope.' USING ERRCODE = 'TD403';
    END IF;

    -- The lock is held until the commit is visible, so whoever sees a position can see all before it.
    LOCK TABLE interval_commit_lock IN EXCLUSIVE MODE;
    -- Like ids, positions follow the clock, so a cursor from a history that was lost names no edit.
    place := setval('interval_edits_position_seq',
        GREATEST(nextval('interval_edits_position_seq'), (date_part('epoch', clock_timestamp()) * 1000000)::bigint));
    UPDATE interval_edits SET position = place, committed_at = clock_timestamp(),
        created = counts.created, updated = counts.updated, deleted = counts.deleted, shared_attributes = counts.shared
    WHERE id = NEW.id;
    PERFORM pg_notify('timediff_intervals', place || ' ' || TG_TABLE_SCHEMA);
    RETURN NULL;
END
$$;
