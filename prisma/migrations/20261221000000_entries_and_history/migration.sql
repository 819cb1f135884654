-- Nothing here reads or rewrites a row, so the table is locked only for a moment.
ALTER TABLE "intervals"
    -- Null shows the name as the title.
    ADD COLUMN "title" TEXT COLLATE "C",
    ADD COLUMN "attributes" JSONB NOT NULL DEFAULT '{}',
    ADD CONSTRAINT "intervals_attributes_are_text_pairs" CHECK (
        jsonb_typeof("attributes") = 'object' AND NOT "attributes" @? 'strict $.* ? (@.type() != "string")') NOT VALID;

DROP FUNCTION "intervals_announce" CASCADE;

-- One row for each transaction that changed intervals.
CREATE TABLE "interval_edits" (
    "id" BIGSERIAL PRIMARY KEY,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT clock_timestamp(),
    -- The rest is filled in at the commit. Positions, unlike ids, are in the order of commits.
    "position" BIGINT UNIQUE,
    "committed_at" TIMESTAMPTZ(3),
    "created" INTEGER NOT NULL DEFAULT 0,
    "updated" INTEGER NOT NULL DEFAULT 0,
    "deleted" INTEGER NOT NULL DEFAULT 0
);
CREATE SEQUENCE "interval_edits_position_seq" OWNED BY "interval_edits"."position";

-- Each interval that an edit changed, as it was before. What the edit left is in its next revision, or in "intervals".
CREATE TABLE "interval_revisions" (
    "edit_id" BIGINT NOT NULL,
    "id" UUID NOT NULL,
    "start_at" TIMESTAMPTZ(3),
    "end_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3),
    "updated_at" TIMESTAMPTZ(3),
    "start_nanos" INTEGER,
    "end_nanos" INTEGER,
    "version" INTEGER,
    "kind" TEXT NOT NULL,
    "name" TEXT COLLATE "C",
    "title" TEXT COLLATE "C",
    "description" TEXT,
    "time_zone" TEXT,
    "tags" TEXT[],
    "attributes" JSONB,

    PRIMARY KEY ("id", "edit_id")
);
CREATE INDEX "interval_revisions_edit_idx" ON "interval_revisions" ("edit_id");

-- One row. The id tells this database's cursors from another's.
CREATE TABLE "interval_history" (
    "id" UUID PRIMARY KEY DEFAULT gen_random_uuid(),
    "pruned_through" BIGINT NOT NULL DEFAULT 0
);
INSERT INTO "interval_history" DEFAULT VALUES;

-- It runs with its owner's rights, so whoever may write intervals leaves history.
CREATE FUNCTION "intervals_record"() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    -- Holds the id of this transaction's edit.
    setting constant text := 'timediff.edit_' || 'interval_edits'::regclass::oid;
    edit bigint := nullif(current_setting(setting, true), '');
    is_first constant boolean := edit IS NULL;
    total bigint;
    again uuid[];
BEGIN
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
    edit := COALESCE(edit, nextval('interval_edits_id_seq'));

    -- Where the edit has changed a row already, its first revision stays, and the row is noted in "again".
    IF TG_OP = 'INSERT' THEN
        WITH recorded AS (
            INSERT INTO interval_revisions (edit_id, id, kind) SELECT edit, id, 'CREATED' FROM new_rows
            ON CONFLICT (id, edit_id) DO UPDATE SET edit_id = edit RETURNING id, xmax <> 0 AS is_again)
        SELECT count(*), array_agg(id) FILTER (WHERE is_again) INTO total, again FROM recorded;
    ELSIF TG_OP = 'UPDATE' THEN
        -- A full join covers a changed id, and is never planned as a nested loop.
        WITH recorded AS (
            INSERT INTO interval_revisions
            SELECT edit, id, o.start_at, o.end_at, o.created_at, o.updated_at, o.start_nanos, o.end_nanos, o.version,
                CASE WHEN o.id IS NULL THEN 'CREATED' WHEN n.id IS NULL THEN 'DELETED' ELSE 'UPDATED' END,
                o.name, o.title, o.description, o.time_zone, o.tags, o.attributes
            FROM old_rows AS o FULL JOIN new_rows AS n USING (id) WHERE o IS DISTINCT FROM n
            ON CONFLICT (id, edit_id) DO UPDATE SET edit_id = edit RETURNING id, xmax <> 0 AS is_again)
        SELECT count(*), array_agg(id) FILTER (WHERE is_again) INTO total, again FROM recorded;
    ELSE
        EXECUTE format($delete$
            WITH recorded AS (
                INSERT INTO interval_revisions
                SELECT $1, id, start_at, end_at, created_at, updated_at, start_nanos, end_nanos, version, 'DELETED',
                    name, title, description, time_zone, tags, attributes FROM %I
                ON CONFLICT (id, edit_id) DO UPDATE SET edit_id = $1 RETURNING id, xmax <> 0 AS is_again)
            SELECT count(*), array_agg(id) FILTER (WHERE is_again) FROM recorded
        $delete$, CASE TG_OP WHEN 'DELETE' THEN 'old_rows' ELSE 'intervals' END) INTO total, again USING edit;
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
        DELETE FROM interval_revisions WHERE id = ANY (again) AND edit_id = edit AND kind = 'NONE';
    END IF;

    IF is_first AND total > 0 THEN
        PERFORM set_config(setting, edit::text, true);
        INSERT INTO interval_edits (id) VALUES (edit);
    END IF;
    RETURN NULL;
END
$$;

CREATE TRIGGER "intervals_record_insert" AFTER INSERT ON "intervals"
    REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION "intervals_record"();
CREATE TRIGGER "intervals_record_update" AFTER UPDATE ON "intervals"
    REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION "intervals_record"();
CREATE TRIGGER "intervals_record_delete" AFTER DELETE ON "intervals"
    REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION "intervals_record"();
CREATE TRIGGER "intervals_record_truncate" BEFORE TRUNCATE ON "intervals"
    FOR EACH STATEMENT EXECUTE FUNCTION "intervals_record"();

-- Runs at the commit. Its plans are kept, and one made while the tables were empty would read them whole.
CREATE FUNCTION "interval_edits_seal"() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
SET search_path FROM CURRENT SET enable_seqscan = off SET lock_timeout = 0 AS $$
DECLARE
    counts record;
    place bigint;
BEGIN
    PERFORM set_config('timediff.edit_' || TG_RELID, '', true);
    SELECT count(*) FILTER (WHERE kind = 'CREATED') AS created, count(*) FILTER (WHERE kind = 'UPDATED') AS updated,
        count(*) FILTER (WHERE kind = 'DELETED') AS deleted INTO counts FROM interval_revisions WHERE edit_id = NEW.id;
    IF counts.created + counts.updated + counts.deleted = 0 THEN
        DELETE FROM interval_edits WHERE id = NEW.id;
        RETURN NULL;
    END IF;
    -- The lock is held until the commit is visible, so whoever sees a position can see all before it.
    PERFORM pg_advisory_xact_lock(TG_RELID::bigint);
    UPDATE interval_edits SET position = nextval('interval_edits_position_seq'), committed_at = clock_timestamp(),
        created = counts.created, updated = counts.updated, deleted = counts.deleted
    WHERE id = NEW.id RETURNING position INTO place;
    PERFORM pg_notify('timediff_intervals', place || ' ' || TG_TABLE_SCHEMA);
    RETURN NULL;
END
$$;

CREATE CONSTRAINT TRIGGER "interval_edits_seal" AFTER INSERT ON "interval_edits" DEFERRABLE INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION "interval_edits_seal"();

-- Roles keep working after the upgrade: each gets on the history the rights that it has on the intervals.
DO $$
DECLARE
    given record;
BEGIN
    FOR given IN SELECT grantee, privilege_type FROM pg_class, aclexplode(relacl)
        WHERE oid = 'intervals'::regclass AND grantee <> relowner AND privilege_type IN ('SELECT', 'UPDATE', 'DELETE')
    LOOP
        EXECUTE format('GRANT %s ON interval_edits, interval_revisions, interval_history TO %s',
            given.privilege_type, CASE given.grantee WHEN 0 THEN 'PUBLIC' ELSE given.grantee::regrole::text END);
    END LOOP;
END
$$;
