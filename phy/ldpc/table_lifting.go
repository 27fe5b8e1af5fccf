package ldpc

// liftingBases gives TS 38.212 Table 5.3.2-1: set i holds liftingBases[i] times
// each power of two, up to maxLifting.
var liftingBases = [...]int{2, 3, 5, 7, 9, 11, 13, 15}
