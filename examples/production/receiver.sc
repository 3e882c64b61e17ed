.title Direct-conversion WCDMA receiver
*   scfault optimize receiver.sc                 98 single-tone tests against 36 mutants
*   scfault optimize receiver.sc two_tones.sc    the same, with tests of intermodulation
*
* It follows Y. Joannon, V. Beroulle, C. Robach, S. Tedjini and J.-L. Carbonero, "Using of Behavioral
* level AMS & RF Simulation for Validation Test Set Optimization", WTW 2007. Values marked (paper)
* are from there. All others are our own, and so are the tests but for the one marked.

.param lo=2112.4meg offset=1meg power=-60                      ; (paper)
Vrf antenna 0 tone({lo+offset} {power}) rout=50
Vlo osc 0 tone({lo} -7) rout=50                                ; (paper)

Alna amplified antenna rfamp gain=13.85 s11=-14.47 s22=-6.1 iip3=-0.24 p1db=-8.84   ; (paper)
Asaw rf amplified filter type=bandpass order=3 fc=2140meg bw=80meg gain=-2.5

.subckt channel rf osc out phase=0
  Amixer  mixed rf osc mixer gain=6 iip2=45 iip3=12 phase={phase}
  Avga1   scaled mixed rfamp gain=-10                          ; (paper)
  Afilter baseband scaled filter type=lowpass order=5 fc=2.2meg
  Avga2   out baseband rfamp gain=23 iip3=10                   ; the gain (paper)
  Rload   out 0 50
.ends
Xi rf osc i channel
Xq rf osc q channel phase=90

.tones
.print i={dbm(i, offset)} q={dbm(q, offset)} quadrature={deg(i, offset)-deg(q, offset)}

* The amplifier's five limits (paper), then the other 18 parameters.
.spec Alna.s11  max=-10.25 cpk=1.6
.spec Alna.s22  max=-1 cpk=1.6
.spec Alna.gain min=11.85 max=15.85 cpk=1.6
.spec Alna.iip3 min=-5.03 cpk=1.6
.spec Alna.p1db min=-18.4 cpk=1.6
.spec Asaw.gain min=-3.5 max=-1.5 cpk=1.6
.spec Asaw.bw   min=72meg max=88meg cpk=1.6
.spec Xi.Amixer.gain   min=5 max=7 cpk=1.6
.spec Xi.Amixer.iip2   min=35 cpk=1.6
.spec Xi.Amixer.iip3   min=8 cpk=1.6
.spec Xi.Avga1.gain    min=-11 max=-9 cpk=1.6
.spec Xi.Afilter.fc    min=2meg max=2.4meg cpk=1.6
.spec Xi.Avga2.gain    min=22 max=24 cpk=1.6
.spec Xi.Avga2.iip3    min=6 cpk=1.6
.spec Xi.Avga2.offset  min=-5m max=5m cpk=1.6
.spec Xq.Amixer.gain   min=5 max=7 cpk=1.6
.spec Xq.Amixer.iip2   min=35 cpk=1.6
.spec Xq.Amixer.iip3   min=8 cpk=1.6
.spec Xq.Avga1.gain    min=-11 max=-9 cpk=1.6
.spec Xq.Afilter.fc    min=2meg max=2.4meg cpk=1.6
.spec Xq.Avga2.gain    min=22 max=24 cpk=1.6
.spec Xq.Avga2.iip3    min=6 cpk=1.6
.spec Xq.Avga2.offset  min=-5m max=5m cpk=1.6
.fault spec

* Good parts: each sigma is the tolerance over 3 cpk.
.vary Alna.gain       sigma={2/4.8} absolute
.vary Alna.iip3       sigma={4.79/4.8} absolute
.vary Asaw.gain       sigma={1/4.8} absolute
.vary Asaw.bw         sigma={8meg/4.8} absolute
.vary X?.Amixer.gain  sigma={1/4.8} absolute
.vary X?.Amixer.iip3  sigma={4/4.8} absolute
.vary X?.Avga?.gain   sigma={1/4.8} absolute
.vary X?.Afilter.fc   sigma={0.2meg/4.8} absolute
.vary X?.Avga2.offset sigma={5m/4.8} absolute
.montecarlo runs=100 seed=1

* The paper's vector is tone[lo=2112.4meg,offset=1meg,power=-60].
.test tone
  .sweep lo 2112.4meg 2167.6meg
  .sweep offset 100k 500k 1meg 1.5meg 2meg 2.5meg 4meg
  .sweep power -100 -90 -80 -70 -60 -50 -40
  .tones
  .check i={dbm(i, offset)} sigma=6
  .check q={dbm(q, offset)} sigma=6
  .check dc_i={v(i)} sigma=6
  .check dc_q={v(q)} sigma=6
.endtest
