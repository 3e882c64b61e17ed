.title Six-bit charge-redistribution converter
* Each microsecond it samples the input and then tries one bit in each step, largest first.
* The code is floor(64 vin / vref), and the ramp puts sample k in the middle of code k.

.clock step   freq=8meg high=(0 0.5)
.clock sample freq=1meg high=(0 0.125)
.clock done   freq=1meg high=(0.875 0.95)
.option ron=200 roff=1t
.param unit=0.1p

* `trying` is high for the step after `before`. The bit stays set if the comparator says so.
.subckt bit in ref top keep before trying value weight=1
  Aturn  trying before step dff
  Avalue value keep !trying sample dff
  Aon    on trying value or
  Aoff   off on sample nor
  Sin    in  plate sample
  Sref   ref plate on
  Sgnd   0   plate off
  C1     top plate {weight*unit}
.ends

Vin  in  0 pwl(0 {0.375/64} 64u {64.375/64})
Vref ref 0 1
Stop top 0 sample
X5 in ref top keep sample t5 b5 bit weight=32
X4 in ref top keep t5 t4 b4 bit weight=16
X3 in ref top keep t4 t3 b3 bit weight=8
X2 in ref top keep t3 t2 b2 bit weight=4
X1 in ref top keep t2 t1 b1 bit weight=2
X0 in ref top keep t1 t0 b0 bit
Sin  in rest sample
Sgnd 0  rest !sample
Crest top rest {unit}
Acompare keep 0 top comparator clock=step

.let code={32*d(b5)+16*d(b4)+8*d(b3)+4*d(b2)+2*d(b1)+d(b0)}
.tran stop=64u sample=done
.print code={code}

.fault switch stuck_on stuck_open
.fault capacitor open scale=1.1
.fault logic stuck_0 stuck_1

.test ramp
  .use tran
  .check code={code} abstol=0.5
.endtest
