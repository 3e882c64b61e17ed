.title The biquad of ../biquad.sc with CMOS switches
* Each switch is a transmission gate of about 4 kOhm between supplies of +-2.5 V.

.param amplitude=1 fin=100k
.clock p2 freq=4meg high=(0.5 0.98)
.option rshort=4k ropen=100meg

.model n nmos vto=0.7 kp=110u gamma=0.4 phi=0.7 cgso=0.2n cgdo=0.2n cbd=2f cbs=2f
.model p pmos vto=-0.7 kp=50u gamma=0.4 phi=0.7 cgso=0.2n cgdo=0.2n cbd=2f cbs=2f
Vdd vdd 0 2.5
Vss vss 0 -2.5
Vp1 g1 0 pulse(-2.5 2.5 0 1n 1n 119n 250n)
Vn1 h1 0 pulse(2.5 -2.5 0 1n 1n 119n 250n)
Vp2 g2 0 pulse(-2.5 2.5 125n 1n 1n 119n 250n)
Vn2 h2 0 pulse(2.5 -2.5 125n 1n 1n 119n 250n)

.subckt gate a b on off vdd vss
  Mn a on  b vss n w=1.1u l=1u
  Mp a off b vdd p w=1.1u l=1u
.ends

.subckt branch in sum take ntake reset nreset g1 h1 g2 h2 vdd vss c=1p
  C  a b {c}
  X1 in a   take ntake vdd vss gate
  X2 a  0   reset nreset vdd vss gate
  X3 b  sum g1 h1 vdd vss gate
  X4 b  0   g2 h2 vdd vss gate
.ends

.subckt half in j m x out g1 h1 g2 h2 vdd vss
  Xin   in  j g1 h1 g2 h2 g1 h1 g2 h2 vdd vss branch
  Xfb   out j g1 h1 g2 h2 g1 h1 g2 h2 vdd vss branch
  Ca    j   m 6.4p
  Xmid  m   x g2 h2 g1 h1 g1 h1 g2 h2 vdd vss branch
  Xdamp out x g1 h1 g2 h2 g1 h1 g2 h2 vdd vss branch c=1.4p
  Cb    x   out 6.4p
.ends

Vp inp 0 sin(0 {amplitude}  {fin})
Vn inn 0 sin(0 {-amplitude} {fin})
Xp inp jp mp xp outp g1 h1 g2 h2 vdd vss half
Xn inn jn mn xn outn g1 h1 g2 h2 vdd vss half
A1 mp   mn   jn jp fdopamp gain=20k
A2 outp outn xn xp fdopamp gain=20k

.tran stop=30u sample=p2
.print v(outp) v(jp) v(jn) v(xp) v(xn)

.fault mos short open
.fault capacitor short open scale=2 scale=0.5

.let cm1={(v(jp)+v(jn))/2} cm2={(v(xp)+v(xn))/2}

.test sine
  .tran stop=30u from=3u sample=p2
  .check cm={max(absmax(cm1), absmax(cm2))} max=50m
.endtest
