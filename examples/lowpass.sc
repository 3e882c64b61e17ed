.title First-order low-pass filter
* The smallest useful deck: ideal switches, no .fault and no .test.
*   scfault sim lowpass.sc       the response, and the step response
*   scfault faults lowpass.sc    which faults move either one by more than 5%
*
* H(z) = -Cs / (Ci + Cs - Ci/z), so the dc gain is -1 and the corner is near 15 kHz.

.clock p1 freq=1meg high=(0 0.48)
.clock p2 freq=1meg high=(0.5 0.98)

* Acts as a resistance of 1/(f c), and does not mind stray capacitance.
.subckt resistor a b c=1p
  S1 a left  p1
  S2 left 0  p2
  Cs left right {c}
  S3 right b p1
  S4 right 0 p2
.ends

Vin in 0 dc 1 ac 1
Xin in  sum resistor
Xfb out sum resistor
Ci  sum out 10p
A1  out 0 sum opamp gain=100k vmin=-2.5 vmax=2.5

.ac log 21 1k 100k sample=p1
.print vdb(out)

.tran stop=40u sample=p1
.print v(out)
