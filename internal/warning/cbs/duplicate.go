package cbs

import "time"

// DuplicateWindow is how long a warning that is heard again counts as the same
// broadcast, and not as a new alert. It is a phone's window (TS 23.041 §8.2).
const DuplicateWindow = 24 * time.Hour
