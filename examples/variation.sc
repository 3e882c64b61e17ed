.title A low-pass filter's production test, under process spread
*   scfault sim variation.sc                       one row for each Monte Carlo run
*   scfault faults variation.sc --drop             probabilities of detection, and the yield loss
*   scfault optimize variation.sc -o chosen.sc     the fewest frequencies, as a deck

.param rsw=4k
.clock p1 freq=1meg high=(0 0.48)
.clock p2 freq=1meg high=(0.5 0.98)
.option ron={rsw} roff=1t

Vin in 0 ac 1
S1 in a p1
S2 a out p2
Cs a 0 1p
Ch out 0 9p

.vary capacitor sigma=10% global
.vary capacitor sigma=0.5%
.montecarlo runs=auto seed=1
.corner slow rsw=40k
.corner fast rsw=2k

.ac lin 1 20k 20k sample=p2
.print vdb(out)

.fault switch stuck_on stuck_open
.fault capacitor open scale=1.05 scale=1.2

.test sweep
  .ac log 9 1k 300k sample=p2
  .check gain={vdb(out)} sigma=6 abstol=10m
.endtest
