.title Gain-of-four stage with a real amplifier
* Shows an amplifier's bandwidth and offset, a held input, tests swept over a
* parameter, bands, weights, a bridge and an exclusion.
* Run: scfault faults gain_stage.sc
*
* The stage samples during p1, with its amplifier in unity feedback so that the
* offset is stored, and amplifies during p2.

.param level=0.2 offset=5m
.clock p1 freq=2meg high=(0 0.46)
.clock p2 freq=2meg high=(0.5 0.96)
.option ron=2k roff=1g

.subckt stage in out gain=2 unit=0.5p
  Sin    in  top p1
  Sgnd   top 0   p2
  Cs     top sum {gain*unit}
  Sreset sum out p1
  Cf     sum fb  {unit}
  Szero  fb  0   p1
  Sfb    fb  out p2
  A1     out 0 sum opamp gain=5k gbw=80meg rout=500 cin=50f vos={offset} vmin=-2.5 vmax=2.5
.ends

Vin in 0 dc {level} ac 1 hold=p1
X1  in out stage gain=4
Cload out 0 1p

.tran stop=1u step=25n
.print v(out)

.fault switch stuck_on stuck_open
.fault X1.C* short open weight=2
.fault X1.C* scale=1.05 scale=0.95
.fault bridge in out r=10k
.exclude X1.Szero:stuck_on reason="covered by the supply current test"

.test level
  .sweep level -0.2 0.2
  .tran stop=5u from=2u sample=p2
  .check gain={mean(v(out))/level} min=3.9 max=4.1
.endtest

.test flatness
  .ac lin 5 0 800k sample=p2
  .check gain={vm(out)} reltol=2% hits=2
.endtest
