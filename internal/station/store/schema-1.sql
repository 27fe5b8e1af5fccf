-- Times are Unix milliseconds; an object is an event's JSON.

CREATE TABLE alerts (
	seq         INTEGER PRIMARY KEY AUTOINCREMENT,
	origin      TEXT NOT NULL,
	id          TEXT NOT NULL,
	occurrence  INTEGER NOT NULL, -- 1, then 2 if it is broadcast again after a day
	first_heard INTEGER NOT NULL,
	last_heard  INTEGER NOT NULL,
	run         INTEGER NOT NULL, -- the process that stored it
	uptime      INTEGER NOT NULL, -- that process's age then, by the monotonic clock
	serial      INTEGER NOT NULL, -- SIB, identifier and serial number
	text_hash   INTEGER NOT NULL,
	signs       INTEGER NOT NULL,
	others      INTEGER NOT NULL, -- whether another source was being listened to
	crowd       INTEGER NOT NULL, -- its rank among its cell's alerts of that hour; 0 once corroborated
	object      TEXT NOT NULL,
	UNIQUE (origin, id, occurrence)
);
CREATE INDEX alerts_in_order ON alerts (origin, seq, first_heard, crowd);
CREATE INDEX alerts_by_serial ON alerts (origin, serial, first_heard, text_hash);
CREATE INDEX alerts_by_crowd ON alerts (crowd);
CREATE VIRTUAL TABLE alert_words USING fts5 (origin, words, content='', contentless_delete=1,
	prefix='1 2 3', tokenize='unicode61 remove_diacritics 2');
CREATE TRIGGER forget_words AFTER DELETE ON alerts BEGIN
	DELETE FROM alert_words WHERE rowid = old.seq;
END;
CREATE TABLE sightings (
	alert   INTEGER NOT NULL REFERENCES alerts ON DELETE CASCADE,
	station TEXT NOT NULL,
	pci     INTEGER NOT NULL,
	ssb_hz  INTEGER NOT NULL,
	nci     INTEGER NOT NULL,
	plmns   TEXT NOT NULL,
	time    INTEGER NOT NULL,
	PRIMARY KEY (alert, station, pci, ssb_hz, nci)
) WITHOUT ROWID;
CREATE TABLE deliveries (
	seq      INTEGER PRIMARY KEY AUTOINCREMENT,
	alert    INTEGER NOT NULL REFERENCES alerts ON DELETE CASCADE,
	endpoint TEXT NOT NULL,
	crowd    INTEGER NOT NULL,
	attempts INTEGER NOT NULL DEFAULT 0,
	heard    TEXT -- a heard event; NULL delivers the alert itself
);
CREATE INDEX deliveries_in_order ON deliveries (endpoint, attempts, crowd, seq);
CREATE INDEX deliveries_by_alert ON deliveries (alert);
CREATE TABLE cells (
	origin      TEXT NOT NULL,
	station     TEXT NOT NULL,
	pci         INTEGER NOT NULL,
	ssb_hz      INTEGER NOT NULL,
	first_heard INTEGER NOT NULL,
	last_heard  INTEGER NOT NULL,
	object      TEXT NOT NULL,
	sib1        TEXT,
	UNIQUE (origin, station, pci, ssb_hz)
);
CREATE INDEX cells_in_order ON cells (origin, last_heard);
CREATE TABLE findings (
	origin  TEXT NOT NULL,
	station TEXT NOT NULL,
	subject INTEGER NOT NULL, -- a hash of code, cell and message
	first   INTEGER NOT NULL,
	last    INTEGER NOT NULL,
	count   INTEGER NOT NULL,
	object  TEXT NOT NULL,
	UNIQUE (origin, station, subject)
);
CREATE INDEX findings_in_order ON findings (origin, last);
CREATE TABLE deaf_spans (
	origin  TEXT NOT NULL,
	station TEXT NOT NULL,
	start   INTEGER NOT NULL,
	end     INTEGER,
	reason  TEXT NOT NULL
);
CREATE INDEX deaf_spans_in_order ON deaf_spans (origin, start);
CREATE INDEX deaf_spans_open ON deaf_spans (origin, station) WHERE end IS NULL;
CREATE TABLE last_listening (
	origin  TEXT NOT NULL,
	station TEXT NOT NULL,
	time    INTEGER NOT NULL,
	PRIMARY KEY (origin, station)
) WITHOUT ROWID;
