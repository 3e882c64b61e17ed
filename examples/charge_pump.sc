.title Voltage doubler
* The flying capacitor carries all the load's charge, so at the end of p2 the output is
* 2 vdd - I T / Cfly = 6.6 V - 0.1 V.

.clock p1 freq=1meg high=(0 0.48)
.clock p2 freq=1meg high=(0.5 0.98)
.option ron=1 roff=1t

Vdd vdd 0 3.3
S1 vdd top p1
S2 bottom 0 p1
S3 vdd bottom p2
S4 top out p2
Cfly top bottom 10n
Cout out 0 100n
Iload out 0 1m

.tran stop=3u sample=p2 start=steady
.print v(out)

* A pump with an open switch has no steady state, so the test starts from empty capacitors.
.test startup
  .tran stop=100u from=90u sample=p2
  .check level={mean(v(out))} min=6.45 max=6.53
.endtest
