.title Second-order sigma-delta modulator
* One bit at 1 MHz. With a half-scale tone and an oversampling ratio of 64, the SNDR is near 70 dB:
* each doubling of the ratio adds 15 dB.

.clock p1 freq=1meg high=(0 0.48)
.clock p2 freq=1meg high=(0.5 0.98)
.option ron=1k roff=1t

* A whole number of cycles in the record keeps the tone from leaking.
.param points=16384 tone={31*1meg/points} band={1meg/128}

.subckt integrator in dac out
  S1 in a p1
  S2 dac a p2
  Cs a b 1p
  S3 b 0 p1
  S4 b sum p2
  Ci sum out 2p
  A1 out 0 sum opamp gain=10k vmin=-2.5 vmax=2.5
.ends

Vin in 0 sin(0 0.5 {tone})
X1 in dac x1 integrator
X2 x1 dac x2 integrator
Aq q x2 0 comparator clock=p1

Vhigh high 0 1
Vlow  low  0 -1
Sup   high dac q
Sdown low  dac !q

.let bits={2*d(q)-1}
.tran stop={points/1meg} sample=p2
.print sndr={sndr(bits, band)} enob={enob(bits, band)}

.fault switch stuck_on stuck_open
.fault capacitor short open scale=2 scale=0.5
.fault logic stuck_0 stuck_1
.fault amplifier offset=50m scale=0.001

.test tone
  .use tran
  .check sndr={sndr(bits, band)} min=65
  .check dc={mean(bits)} abstol=10m
.endtest
