.title The amplifier of amplifier.sc by its parts
* Its values are parameters, so that a mutant reaches both copies: one in the system, and one on a
* bench that measures the behavioral value.
.param rf=19k rg=1k
.spec rf min=18k max=20k cpk=1.6
.spec rg min=950 max=1050 cpk=1.6

.subckt amplifier in out
  Rin in 0 50
  A1 drive in tap opamp gain=1e9
  Rf drive tap {rf}
  Rg tap 0 {rg}
  Rout drive out 50
.ends

V1 in 0 tone(1meg -30) rout=50
Xsystem in out amplifier
Rload out 0 50

.test level
  .tones
  .check out={dbm(out, 1meg)} min=-11 max=-9
.endtest

Vbench probe 0 tone(1meg 0) rout=50
Xbench probe meter amplifier
Rmeter meter 0 50

.test bench
  .tones
  .check gain={dbm(meter, 1meg)} measures=Aamp.gain
.endtest
