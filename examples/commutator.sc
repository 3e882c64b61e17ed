.title Four-path band-pass filter
* Four capacitors take turns behind one resistor, which moves the RC low-pass
* response up to the clock rate and its multiples. Shows four clock phases,
* clocks passed through ports, a continuous output and a sideband.
* Run: scfault sim commutator.sc
*
* At the clock rate the gain is near 8/pi^2 = 0.81.

.param fc=1meg
.clock p1 freq={fc} high=(0    0.25)
.clock p2 freq={fc} high=(0.25 0.5)
.clock p3 freq={fc} high=(0.5  0.75)
.clock p4 freq={fc} high=(0.75 1)

.subckt path bus turn c=1n
  S bus top turn
  C top 0 {c}
.ends

Vin in 0 ac 1
R1  in out 10k
X1  out p1 path
X2  out p2 path
X3  out p3 path
X4  out p4 path
.option solver=continuous ron=10 roff=1g

.ac lin 11 {fc-10k} {fc+10k}
.print vm(out) vp(out)

* The same input, mixed down to baseband on one capacitor.
.ac lin 11 {fc-10k} {fc+10k} sideband=-1
.print vm(X1.top)
