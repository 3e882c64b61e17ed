* More tests for receiver.sc. One tone hardly feels a low IIP3, but two beyond the channel put their
* third-order product inside it, at 2 * 10 MHz - 19 MHz.
.test blockers
  .sweep power -50 -40
  .source Vrf tone({lo+10meg} {power}) tone({lo+19meg} {power})
  .tones
  .check i={dbm(i, 1meg)} sigma=6
  .check q={dbm(q, 1meg)} sigma=6
.endtest
