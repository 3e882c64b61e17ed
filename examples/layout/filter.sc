.title First-order lowpass, with faults from its layout
*   scfault extract --lef cells.lef --def filter.def --density densities.txt -o layout.sc
*   scfault faults filter.sc layout.sc
* The layout's clock lines are no nets here, so their faults are reported and stay unsimulated.

.clock p1 freq=1meg high=(0 0.48)
.clock p2 freq=1meg high=(0.5 0.98)
.option ron=2k roff=1g rshort=200 ropen=1g

Vin in 0 ac 1 sin(0 1 20k)
S1 in  a   p1
S2 a   0   p2
Cs a   b   1p
S3 b   sum p1
S4 b   0   p2
S5 out c   p1
S6 c   0   p2
Cf c   b   1p
Ci sum out 8p
A1 out 0 sum opamp gain=10k vmin=-2.5 vmax=2.5

.test sine
  .tran stop=100u from=40u sample=p1
  .check out={v(out)} abstol=0.1
.endtest

.test gain
  .ac log 13 1k 400k sample=p1
  .check db={vdb(out)} abstol=1
.endtest
