.title Fully differential 100 kHz low-pass biquad
* 32 switches and 12 capacitors, so 144 faults. Run: scfault faults biquad.sc
*
* Both tests watch the common mode at the amplifiers' inputs, which is zero
* until a fault unbalances the two halves. The method is that of Mir et al.,
* "SWITTEST", Design Automation Conference, 1997.

.param amplitude=1 fin=100k
.clock p1 freq=4meg high=(0 0.48)
.clock p2 freq=4meg high=(0.5 0.98)
.option ron=4k roff=100meg rshort=4k ropen=100meg

* A switched capacitor that feeds a summing node during p1. With take=p1 it
* inverts; with take=p2 it does not, and delays by half a period.
.subckt branch in sum take reset c=1p
  C  a   b   {c}
  S1 in  a   take
  S2 a   0   reset
  S3 b   sum p1
  S4 b   0   p2
.ends

* One side of the filter: j and x are the summing nodes, m is the band-pass output.
.subckt half in j m x out
  Xin   in  j p1 p2 branch
  Xfb   out j p1 p2 branch
  Ca    j   m 6.4p
  Xmid  m   x p2 p1 branch
  Xdamp out x p1 p2 branch c=1.4p
  Cb    x   out 6.4p
.ends

Vp inp 0 ac  1 sin(0 {amplitude}  {fin})
Vn inn 0 ac -1 sin(0 {-amplitude} {fin})
Xp inp jp mp xp outp half
Xn inn jn mn xn outn half
A1 mp   mn   jn jp fdopamp gain=20k
A2 outp outn xn xp fdopamp gain=20k

.ac log 31 1k 1meg sample=p1
.print gain={db(v(outp,outn)/v(inp,inn))} phase={vp(outp,outn)}

.fault switch stuck_on stuck_open short
.fault capacitor short open scale=2 scale=0.5

.let cm1={(v(jp)+v(jn))/2} cm2={(v(xp)+v(xn))/2}

.test sine
  .tran stop=30u from=3u sample=p2
  .check cm={max(absmax(cm1), absmax(cm2))} max=50m
.endtest

.test sweep
  .ac log 60 1k 1meg sample=p2
  .check cm={max(max(vm(jp)), max(vm(xp)))} max=50m
.endtest
