package cbs

import "time"

// DuplicateWindow is how long a warning that is heard again counts as the same
// broadcast, and not as a new alert. It is Android's window outside Japan.
const DuplicateWindow = 24 * time.Hour
