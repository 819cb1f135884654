CREATE INDEX "intervals_tags_idx" ON "intervals" USING GIN ("tags");

-- Closed at both ends, so that it holds every nanosecond of the interval. Queries then narrow it exactly.
CREATE INDEX "intervals_span_idx" ON "intervals" USING GIST (tstzrange("start_at", "end_at", '[]'));

-- Announces each changed row. A statement that changes over 1,000 sends one notice with their number.
CREATE FUNCTION "intervals_announce"() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    total bigint;
    item record;
    notice jsonb;
    with_row text;
BEGIN
    -- A write of many statements announces itself once, at its end.
    IF current_setting('timediff.quiet', true) = 'on' THEN
        RETURN NULL;
    END IF;
    SELECT count(*) INTO total FROM changed;
    FOR item IN SELECT * FROM changed LIMIT CASE WHEN total > 1000 THEN 1 ELSE total END LOOP
        notice := jsonb_build_object(
            'schema', TG_TABLE_SCHEMA, 'kind', TG_ARGV[0], 'id', item.id,
            'count', CASE WHEN total > 1000 THEN total ELSE 1 END);
        with_row := (notice || jsonb_build_object('row', jsonb_build_object(
            'id', item.id, 'name', item.name, 'description', item.description, 'tags', item.tags,
            'startAt', round(date_part('epoch', item.start_at) * 1000), 'startNanos', item.start_nanos,
            'endAt', round(date_part('epoch', item.end_at) * 1000), 'endNanos', item.end_nanos,
            'timeZone', item.time_zone, 'version', item.version,
            'createdAt', round(date_part('epoch', item.created_at) * 1000),
            'updatedAt', round(date_part('epoch', item.updated_at) * 1000))))::text;
        -- A payload holds under 8,000 bytes. Listeners fetch a larger row themselves.
        PERFORM pg_notify('timediff_intervals',
            CASE WHEN TG_OP <> 'DELETE' AND octet_length(with_row) < 8000 THEN with_row ELSE notice::text END);
    END LOOP;
    RETURN NULL;
END
$$;

CREATE TRIGGER "intervals_announce_insert" AFTER INSERT ON "intervals"
    REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION "intervals_announce"('CREATED');
CREATE TRIGGER "intervals_announce_update" AFTER UPDATE ON "intervals"
    REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION "intervals_announce"('UPDATED');
CREATE TRIGGER "intervals_announce_delete" AFTER DELETE ON "intervals"
    REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION "intervals_announce"('DELETED');
