.title A 20 kHz low-pass biquad
* The circuit of docs/tutorial.md.

.clock p1 freq=1meg high=(0 0.48)
.clock p2 freq=1meg high=(0.5 0.98)

* A switched capacitor that stands for a resistor.
.subckt resistor a b c=1p
  S1 a left  p1
  S2 left 0  p2
  Cs left right {c}
  S3 right b p1
  S4 right 0 p2
.ends

* The same with crossed phases, which inverts.
.subckt inverter a b c=1p
  S1 a left  p2
  S2 left 0  p1
  Cs left right {c}
  S3 right b p1
  S4 right 0 p2
.ends

Vin in 0 dc 0.5 ac 1
Xin in  j resistor
Xfb out j resistor
Ca  j mid 8p
A1  mid 0 j opamp gain=10k vmin=-2.5 vmax=2.5
Xmid  mid k inverter
Xdamp out k resistor c=1.4p
Cb  k out 8p
A2  out 0 k opamp gain=10k vmin=-2.5 vmax=2.5
.option ron=4k roff=1g rshort=4k ropen=100meg

.ac log 3 1k 100k sample=p1
.print gain={vdb(out)} inside={vm(mid)}
