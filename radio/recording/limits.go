package recording

// The limits on what a file may ask of us. docs/recordings.md lists them.
const (
	minRateHz         = 1e6
	maxRateHz         = 500e6
	minCentreHz       = 1e6
	maxCentreHz       = 1e11
	maxGapSeconds     = 24 * 3600 // a longer gap is taken as one of unknown length
	maxMetadataBytes  = 32 << 20
	maxNesting        = 64
	maxCaptures       = 100_000
	maxNumberBytes    = 200
	maxNoteBytes      = 16 << 10
	minYear           = 2000 // an earlier date comes from a clock that was never set
	maxYear           = 2099
	maxZstdWindow     = 128 << 20
	maxArchiveEntries = 10_000
	maxRecordings     = 64      // in one archive
	maxSpoolBytes     = 4 << 30 // a packed or piped archive or MAT-file, which goes through a temporary file
)
