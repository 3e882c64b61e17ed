.title An amplifier by its behavior
*   scfault optimize amplifier.sc --parts amplifier_parts.sc
V1 in 0 tone(1meg -30) rout=50
Aamp out in rfamp gain=20
Rload out 0 50
.spec Aamp.gain min=19.5 max=20.5 cpk=1.6

.test level
  .tones
  .check out={dbm(out, 1meg)} min=-11 max=-9
.endtest
