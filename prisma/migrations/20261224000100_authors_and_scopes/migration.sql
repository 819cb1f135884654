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

-- It runs with its owner's rights, so whoever may write intervals leaves history.
CREATE OR REPLACE FUNCTION "intervals_record"() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    this_depth constant integer := pg_trigger_depth();
    began constant integer := COALESCE(nullif(current_setting('timediff.began_' || this_depth, true), ''), '0');
    this_step constant integer := COALESCE(nullif(current_setting('timediff.step', true), ''), '0')::integer + 1;
    -- Holds the id of this transaction's edit.
    setting text;
    edit bigint;
    millis constant bigint := floor(date_part('epoch', clock_timestamp()) * 1000);
    is_first boolean;
    total bigint;
    again uuid[];
    removed constant text := CASE TG_OP WHEN 'TRUNCATE' THEN 'intervals' ELSE 'old_rows' END;
BEGIN
    -- The history is beside the table, whatever their schema is called by now.
    PERFORM set_config('search_path', format('%I, pg_temp', TG_TABLE_SCHEMA), true);

    -- An upsert fires the triggers of both its kinds, even for no rows.
    IF TG_OP = 'INSERT' THEN
        PERFORM FROM new_rows LIMIT 1;
    ELSIF TG_OP = 'TRUNCATE' THEN
        PERFORM FROM intervals LIMIT 1;
    ELSE
        PERFORM FROM old_rows LIMIT 1;
    END IF;
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;
    PERFORM set_config('timediff.step', this_step::text, true);

    setting := 'timediff.edit_' || 'interval_edits'::regclass::oid;
    edit := nullif(current_setting(setting, true), '');
    is_first := edit IS NULL;
    -- A restore takes a sequence back, and not the clock. So an id from a history that was lost is never given again.
    -- The count keeps one millisecond's ids apart. It is offset anew in each, or it would tell a scope of others' edits.
    edit := COALESCE(edit, millis * 1000 + (nextval('interval_edits_id_seq')
        + abs(hashtext(millis || ' ' || date_part('epoch', pg_postmaster_start_time()))::bigint)) % 1000);

    -- Where the edit has changed a row already, its first revision stays, and the row is noted in "again".
    IF TG_OP = 'INSERT' THEN
        WITH recorded AS (
            INSERT INTO interval_revisions (edit_id, id, kind, step, depth)
            SELECT edit, id, 'CREATED', this_step, this_depth FROM new_rows
            ON CONFLICT (id, edit_id) DO UPDATE SET edit_id = edit RETURNING id, xmax <> 0 AS is_again)
        SELECT count(*), array_agg(id) FILTER (WHERE is_again) INTO total, again FROM recorded;
    ELSIF TG_OP = 'UPDATE' THEN
        -- A full join covers a changed id, and is never planned as a nested loop.
        WITH recorded AS (
            INSERT INTO interval_revisions
            SELECT edit, id, o.start_at, o.end_at, o.created_at, o.updated_at, o.start_nanos, o.end_nanos, o.version,
                CASE WHEN o.id IS NULL THEN 'CREATED' WHEN n.id IS NULL THEN 'DELETED' ELSE 'UPDATED' END,
                o.name, o.title, o.description, o.time_zone, o.tags, o.attributes, this_step, this_depth
            FROM old_rows AS o FULL JOIN new_rows AS n USING (id) WHERE o IS DISTINCT FROM n
            ON CONFLICT (id, edit_id) DO UPDATE SET edit_id = edit RETURNING id, xmax <> 0 AS is_again)
        SELECT count(*), array_agg(id) FILTER (WHERE is_again) INTO total, again FROM recorded;
    ELSE
        EXECUTE format($delete$
            WITH recorded AS (
                INSERT INTO interval_revisions
                SELECT $1, id, start_at, end_at, created_at, updated_at, start_nanos, end_nanos, version, 'DELETED',
                    name, title, description, time_zone, tags, attributes, $2, $3 FROM %I
                ON CONFLICT (id, edit_id) DO UPDATE SET edit_id = $1 RETURNING id, xmax <> 0 AS is_again)
            SELECT count(*), array_agg(id) FILTER (WHERE is_again) FROM recorded
        $delete$, removed) INTO total, again USING edit, this_step, this_depth;
    END IF;

    -- The parts of a statement, and the statements that its triggers run, are not recorded in the order of their changes.
    IF again IS NOT NULL AND this_step > began + 1 THEN
        IF TG_OP = 'INSERT' THEN
            -- A trigger changed or deleted the new row. Only a deletion that made room for it came first.
            UPDATE interval_revisions AS r
            SET (start_at, end_at, created_at, updated_at, start_nanos, end_nanos, version,
                name, title, description, time_zone, tags, attributes)
                = (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
            WHERE r.id = ANY (again) AND r.edit_id = edit AND r.step > began AND r.depth > this_depth
                AND NOT (r.kind = 'DELETED' AND EXISTS (SELECT FROM intervals WHERE id = r.id));
        ELSE
            -- What this statement found is older than all that was recorded since it began.
            EXECUTE format($older$
                UPDATE interval_revisions AS r
                SET (start_at, end_at, created_at, updated_at, start_nanos, end_nanos, version,
                    name, title, description, time_zone, tags, attributes, depth)
                    = (o.start_at, o.end_at, o.created_at, o.updated_at, o.start_nanos, o.end_nanos, o.version,
                    o.name, o.title, o.description, o.time_zone, o.tags, o.attributes, $3)
                FROM %I AS o WHERE r.id = o.id AND r.edit_id = $1 AND r.step > $2
            $older$, removed) USING edit, began, this_depth;
        END IF;
    END IF;

    -- Several changes to a row count as their net effect, which may be none.
    IF again IS NOT NULL THEN
        UPDATE interval_revisions AS r SET kind = COALESCE(
            (SELECT CASE WHEN r.name IS NULL THEN 'CREATED'
                WHEN (r.name, r.title, r.description, r.tags, r.attributes, r.time_zone, r.start_at, r.start_nanos,
                        r.end_at, r.end_nanos, r.version, r.created_at, r.updated_at)
                    IS DISTINCT FROM (i.name, i.title, i.description, i.tags, i.attributes, i.time_zone, i.start_at,
                        i.start_nanos, i.end_at, i.end_nanos, i.version, i.created_at, i.updated_at)
                THEN 'UPDATED' ELSE 'NONE' END
            FROM intervals AS i WHERE i.id = r.id AND TG_OP <> 'TRUNCATE'),
            CASE WHEN r.name IS NULL THEN 'NONE' ELSE 'DELETED' END)
        WHERE r.id = ANY (again) AND r.edit_id = edit;
    END IF;

    IF is_first AND total > 0 THEN
        PERFORM set_config(setting, edit::text, true);
        INSERT INTO interval_edits (id) VALUES (edit);
    END IF;
    RETURN NULL;
END
$$;
