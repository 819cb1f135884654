INSERT INTO intervals
  (id, name, description, tags, start_at, start_nanos, end_at, end_nanos, time_zone, version, created_at, updated_at)
VALUES
  ('00000000-0000-7000-8000-000000000001', '=Café', E'two\nlines', '{"a,b",NULL_}', '0001-01-01 00:00+00', 1,
    '9999-12-31 23:59:59.999+00', 999999, 'Asia/Kolkata', 7, '2026-01-02 03:04:05.006+00', '2026-02-03 04:05:06.007+00'),
  ('00000000-0000-7000-8000-000000000002', 'Open', NULL, '{}', '2024-03-10 07:00+00', 0,
    NULL, 0, '+05:30', 1, '2026-01-02 00:00+00', '2026-01-02 00:00+00')
