CREATE TABLE "intervals" (
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    -- Code point order is the same on every server and in the embedded database.
    "name" TEXT COLLATE "C" NOT NULL,
    "description" TEXT,
    "tags" TEXT[] NOT NULL DEFAULT ARRAY[]::TEXT[],
    "start_at" TIMESTAMPTZ(3) NOT NULL,
    "start_nanos" INTEGER NOT NULL DEFAULT 0,
    "end_at" TIMESTAMPTZ(3),
    "end_nanos" INTEGER NOT NULL DEFAULT 0,
    "time_zone" TEXT NOT NULL DEFAULT 'UTC',
    "version" INTEGER NOT NULL DEFAULT 1,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "intervals_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "intervals_name_not_empty" CHECK ("name" <> ''),
    CONSTRAINT "intervals_end_not_before_start"
        CHECK ("end_at" IS NULL OR ("end_at", "end_nanos") >= ("start_at", "start_nanos")),
    CONSTRAINT "intervals_nanos_within_millisecond"
        CHECK ("start_nanos" BETWEEN 0 AND 999999 AND "end_nanos" BETWEEN 0 AND 999999),
    CONSTRAINT "intervals_open_has_no_nanos" CHECK ("end_at" IS NOT NULL OR "end_nanos" = 0),
    CONSTRAINT "intervals_years_1_to_9999"
        CHECK ("start_at" >= '0001-01-01 00:00+00' AND COALESCE("end_at", "start_at") < '10000-01-01 00:00+00')
);

CREATE UNIQUE INDEX "intervals_name_key" ON "intervals" ("name");
CREATE INDEX "intervals_start_idx" ON "intervals" ("start_at", "start_nanos", "id");
CREATE INDEX "intervals_end_idx" ON "intervals" (COALESCE("end_at", 'infinity'), "end_nanos", "id");
CREATE INDEX "intervals_created_idx" ON "intervals" ("created_at", "id");
