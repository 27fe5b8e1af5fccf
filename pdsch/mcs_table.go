package pdsch

// mcsTable is TS 38.214 Table 5.1.3.1-1: the modulation order, and the code rate
// in 1024ths. Indexes 29 to 31 are for retransmissions, which broadcasts lack.
var mcsTable = [...]struct{ order, rate int }{
	{2, 120}, {2, 157}, {2, 193}, {2, 251}, {2, 308}, {2, 379}, {2, 449}, {2, 526}, {2, 602}, {2, 679},
	{4, 340}, {4, 378}, {4, 434}, {4, 490}, {4, 553}, {4, 616}, {4, 658},
	{6, 438}, {6, 466}, {6, 517}, {6, 567}, {6, 616}, {6, 666}, {6, 719}, {6, 772}, {6, 822}, {6, 873}, {6, 910}, {6, 948},
}
