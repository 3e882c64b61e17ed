.title Notch filter at 20 kHz with a Q of 50
* A loop of two integrators gives a band-pass, which a third amplifier takes from the input:
*     H(z) = -((1 - 1/z)^2 + k^2/z) / ((1 - 1/z)(1 + d - 1/z) + k^2/z).
* The zeros are on the unit circle at k = 2 sin(pi f0 T), and Q = 2 pi f0 T / ln(1 + d).

.clock p1 freq=1meg high=(0 0.48)
.clock p2 freq=1meg high=(0.5 0.98)
* .ac ignores the rails, so an amplifier would drive its charge through any finite open.
.option ron=200 roff=1t ropen=inf
.param k={2*sin(pi*20k/1meg)} d={exp(2*pi*20k/1meg/50)-1} ci=40p

* Passes a charge of c v(in) to `sum` in phase `on`.
.subckt direct in sum on off c=1p
  S1 in left on
  S2 left 0 off
  Cs left right {c}
  S3 right sum on
  S4 right 0 off
.ends

* Takes its input in p2, and passes the opposite charge in p1.
.subckt delayed in sum c=1p
  S1 in left p2
  S2 left 0 p1
  Cs left right {c}
  S3 right sum p1
  S4 right 0 p2
.ends

Vin in 0 ac 1
Xin   in j1 p1 p2 direct c={d*ci}
Xdamp bp j1 p1 p2 direct c={d*ci}
Xback lp j1 delayed c={k*ci}
C1 j1 bp {ci}
A1 bp 0 j1 opamp gain=1e9 vmin=-2.5 vmax=2.5

Xon bp j2 p2 p1 direct c={k*ci}
C2 j2 lp {ci}
A2 lp 0 j2 opamp gain=1e9 vmin=-2.5 vmax=2.5

Xa in j3 p1 p2 direct
Xb bp j3 p1 p2 direct
C3 j3 out 1p
Sreset j3 out p2
A3 out 0 j3 opamp gain=1e9 vmin=-2.5 vmax=2.5

.ac lin 9 19.6k 20.4k sample=p1
.print vm(out)

.pz v(out) sample=p1
.print notch={zero_f0(1)}

* How far the gain moves at the notch's edges, in percent for each percent of a capacitor.
.sens v(out) lin 2 19.8k 20.2k sample=p1
.print {sens_gain(C1)} {sens_gain(Xin.Cs)}
