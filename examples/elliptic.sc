.title Fifth-order elliptic low-pass ladder
* 0.2 dB of ripple up to 50 kHz, 50 dB of attenuation, and a gain of 1/2.
*
* This is the exact bilinear transform of a doubly terminated LC ladder. Each node of the ladder is
* an integrator that acts in p1, and each inductor one that acts in p2. With d = 1 - 1/z, the
* ladder's (sC + 1/sL + G) V = J becomes
*     d (C + 1/L - G) V + 4 V / (L z d) + 2 G V = (1 + 1/z) J.
* The middle node's sign is turned, so that all the coupling capacitors are positive.

.clock p1 freq=1meg high=(0 0.48)
.clock p2 freq=1meg high=(0.5 0.98)
* .ac ignores the rails, so an amplifier would drive its charge through any finite open.
.option ron=200 roff=1t ropen=inf

* The prototype, for 1 ohm and 1 rad/s, and the frequency that the transform maps 50 kHz to.
.param c1=1.2335391 c2=0.1309590 c3=1.8420522 c4=0.3677099 c5=1.0472258 l2=1.2108587 l4=0.9884145
.param w={tan(pi*50k/1meg)} unit=1p
.param k2={c2/w+w/l2} k4={c4/w+w/l4}

* Passes a charge of c v(in) to `sum` in phase `on`.
.subckt direct in sum on off c=1
  S1 in left on
  S2 left 0 off
  Cs left right {c*unit}
  S3 right sum on
  S4 right 0 off
.ends

* Takes its input in p2, and passes the opposite charge in p1.
.subckt delayed in sum c=1
  S1 in left p2
  S2 left 0 p1
  Cs left right {c*unit}
  S3 right sum p1
  S4 right 0 p2
.ends

.subckt integrator sum out c=1
  Ci sum out {c*unit}
  A1 out 0 sum opamp gain=1e9 vmin=-2.5 vmax=2.5
.ends

.subckt inductor a suma b sumb l=1
  Xa a sum p2 p1 direct
  Xb b sum p2 p1 direct
  Xi sum out integrator c={l/(4*w)}
  Xc out suma delayed
  Xd out sumb delayed
.ends

Vin in 0 ac 1 hold=p1
Xin in j1 p1 p2 direct
Sa in late p2
Sb late j1 p1
Cl late 0 {unit}

X1 j1 x1  integrator c={c1/w+k2-1}
X3 j3 x3  integrator c={c3/w+k2+k4}
X5 j5 out integrator c={c5/w+k4-1}
X2 x1 j1 x3 j3  inductor l={l2}
X4 x3 j3 out j5 inductor l={l4}
C13 x1 j3  {k2*unit}
C31 x3 j1  {k2*unit}
C35 x3 j5  {k4*unit}
C53 out j3 {k4*unit}
Xsource x1 j1  p1 p2 direct c=2
Xload   out j5 p1 p2 direct c=2

.ac lin 21 0 200k sample=p1
.print vdb(out) gd(out)

.pz v(out) sample=p1
