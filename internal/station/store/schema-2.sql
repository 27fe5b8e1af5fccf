-- A cell is named by rat ('' for NR, or 'lte'), PCI, frequency and SIB1's identity.
-- Package cellid says when two are the same, so no UNIQUE constraint does.
-- A radio is one of a station's devices; '' is its only one.
-- A position is the station's, in degrees of WGS 84. NULL is "not known".

ALTER TABLE alerts ADD COLUMN family   TEXT NOT NULL DEFAULT ''; -- the event's group
ALTER TABLE alerts ADD COLUMN replaces TEXT NOT NULL DEFAULT ''; -- the id of the alert that it updates
ALTER TABLE alerts ADD COLUMN recorded INTEGER NOT NULL DEFAULT 0; -- whether its times are a recording's own
ALTER TABLE alerts ADD COLUMN reported INTEGER NOT NULL DEFAULT 0; -- last_heard or, if recorded, when it was last played
UPDATE alerts SET family = coalesce(object ->> 'group', ''), replaces = coalesce(object ->> 'replaces', ''), reported = last_heard;
CREATE INDEX alerts_by_family ON alerts (origin, family, seq);
CREATE INDEX alerts_replacing ON alerts (origin, replaces) WHERE replaces != '';
CREATE INDEX alerts_by_last_heard ON alerts (origin, last_heard, first_heard);
CREATE INDEX alerts_lasting ON alerts (origin, last_heard, first_heard) WHERE last_heard - first_heard > 3600000;
CREATE INDEX alerts_by_reported ON alerts (origin, reported);

-- Go folds the words, and fills this.
DROP TABLE alert_words;
CREATE VIRTUAL TABLE alert_words USING fts5 (origin, words, content='', contentless_delete=1,
	tokenize='trigram case_sensitive 1');

-- How one cell broadcast one alert, as one station heard it.
ALTER TABLE sightings RENAME TO old_sightings;
CREATE TABLE sightings (
	alert      INTEGER NOT NULL REFERENCES alerts ON DELETE CASCADE,
	station    TEXT NOT NULL,
	rat        TEXT NOT NULL DEFAULT '',
	pci        INTEGER NOT NULL,
	ssb_hz     INTEGER NOT NULL,
	nci        INTEGER NOT NULL,
	plmns      TEXT NOT NULL,
	time       INTEGER NOT NULL, -- when it was first heard whole
	radio      TEXT NOT NULL DEFAULT '', -- the one that heard it then, at lat and lon
	lat        REAL,
	lon        REAL,
	-- The rest is NULL until a broadcast event comes.
	first_page INTEGER,
	last_heard INTEGER,
	repeats    INTEGER,
	period_ms  INTEGER,
	state      TEXT, -- 'on_air', 'ended' or 'not_listening'
	-- first_page, time and last_heard in seconds of signal, as their events had them.
	first_page_t REAL,
	first_t      REAL,
	last_t       REAL,
	tallies      TEXT, -- the repeats of each run and radio: [[from, to, repeats], ...], counted from time
	PRIMARY KEY (alert, station, rat, pci, ssb_hz, nci, plmns)
) WITHOUT ROWID;
INSERT INTO sightings (alert, station, pci, ssb_hz, nci, plmns, time)
	SELECT alert, station, pci, ssb_hz, nci, plmns, time FROM old_sightings;
DROP TABLE old_sightings;
CREATE INDEX sightings_on_air ON sightings (station) WHERE state = 'on_air';

ALTER TABLE cells RENAME TO old_cells;
CREATE TABLE cells (
	id          INTEGER PRIMARY KEY,
	origin      TEXT NOT NULL,
	station     TEXT NOT NULL,
	rat         TEXT NOT NULL DEFAULT '',
	pci         INTEGER NOT NULL,
	hz          INTEGER NOT NULL,
	plmn        TEXT NOT NULL DEFAULT '', -- the first of SIB1; '' until that is read
	nci         INTEGER NOT NULL DEFAULT 0,
	first_heard INTEGER NOT NULL,
	last_heard  INTEGER NOT NULL,
	object      TEXT NOT NULL, -- the MIB's event
	sib1        TEXT,
	-- last_heard and object, as they were when SIB1's identity last confirmed them.
	sure_heard  INTEGER,
	sure_object TEXT,
	-- Where it was heard best, and how well.
	lat         REAL,
	lon         REAL,
	snr_db      REAL
);
INSERT INTO cells (origin, station, pci, hz, plmn, nci, first_heard, last_heard, object, sib1, sure_heard, sure_object)
	SELECT origin, station, pci, ssb_hz, coalesce(sib1 ->> '$.plmns[0]', ''), coalesce(sib1 ->> 'nci', 0),
		first_heard, last_heard, object, sib1, last_heard, object FROM old_cells ORDER BY rowid;
DROP TABLE old_cells;
CREATE INDEX cells_in_order ON cells (origin, last_heard);
CREATE INDEX cells_by_pci ON cells (origin, station, pci, rat, last_heard);

-- The times in which a warning from one cell would have been heard.
CREATE TABLE listening_spans (
	cell           INTEGER NOT NULL REFERENCES cells ON DELETE CASCADE,
	radio          TEXT NOT NULL DEFAULT '',
	start          INTEGER NOT NULL,
	end            INTEGER NOT NULL, -- moves on while it lasts, so that a crash claims no time
	listened_ms    INTEGER NOT NULL, -- end - start, less the gaps
	longest_gap_ms INTEGER NOT NULL,
	run            INTEGER NOT NULL DEFAULT 0, -- the process whose clock dated it; 0 for a recording's or a station's
	reported       INTEGER NOT NULL DEFAULT 0, -- when it was last written, by the wall clock
	near_alert     INTEGER NOT NULL DEFAULT 0, -- trimming has found that a report needs it
	PRIMARY KEY (cell, start, radio)
) WITHOUT ROWID;
CREATE INDEX listening_spans_by_cell ON listening_spans (cell, end);
CREATE INDEX listening_spans_by_reported ON listening_spans (reported, near_alert) WHERE NOT near_alert;

ALTER TABLE findings RENAME TO old_findings;
CREATE TABLE findings (
	origin  TEXT NOT NULL,
	station TEXT NOT NULL,
	subject INTEGER NOT NULL, -- a hash of code, PCI and message
	rat     TEXT NOT NULL DEFAULT '',
	hz      INTEGER NOT NULL DEFAULT 0,
	first   INTEGER NOT NULL,
	last    INTEGER NOT NULL,
	count   INTEGER NOT NULL,
	object  TEXT NOT NULL
);
INSERT INTO findings (origin, station, subject, first, last, count, object)
	SELECT origin, station, subject, first, last, count, object FROM old_findings ORDER BY rowid;
DROP TABLE old_findings;
CREATE INDEX findings_in_order ON findings (origin, last);
CREATE INDEX findings_by_subject ON findings (origin, station, subject);

-- The webhooks of each origin's last run.
CREATE TABLE endpoints (endpoint TEXT PRIMARY KEY) WITHOUT ROWID;

-- What a hub last heard of each station.
CREATE TABLE stations (
	station TEXT PRIMARY KEY,
	object  TEXT NOT NULL
) WITHOUT ROWID;

-- The way that a station has travelled.
CREATE TABLE positions (
	origin  TEXT NOT NULL,
	station TEXT NOT NULL,
	time    INTEGER NOT NULL,
	lat     REAL NOT NULL,
	lon     REAL NOT NULL,
	run     INTEGER NOT NULL DEFAULT 0 -- as in listening_spans
);
CREATE UNIQUE INDEX positions_in_order ON positions (origin, time, station);

-- Messages to a phone about the station itself, which wait as deliveries do.
CREATE TABLE bulletins (seq INTEGER PRIMARY KEY AUTOINCREMENT, endpoint TEXT NOT NULL, object TEXT NOT NULL);

-- The stations whose deafness phones are told of. deaf_since is NULL unless they have been told.
CREATE TABLE notified_stations (origin TEXT NOT NULL, station TEXT NOT NULL, deaf_since INTEGER, PRIMARY KEY (origin, station)) WITHOUT ROWID
