* A lossy integrator with MOS switches and a two-stage amplifier
.model n nmos(vto=0.7 kp=110u gamma=0.4 phi=0.7 lambda=0.04 cgso=0.2n cgdo=0.2n cbd=20f cbs=20f)
.model p pmos(vto=-0.7 kp=50u gamma=0.57 phi=0.8 lambda=0.05 cgso=0.2n cgdo=0.2n cbd=20f cbs=20f)
Vdd vdd 0 3.3
V1 c1 0 pulse(0 3.3 10n 5n 5n 470n 1u)
V2 c2 0 pulse(0 3.3 510n 5n 5n 470n 1u)
Vb bias 0 1.0
Vcm cm 0 1.3
Vin in 0 sin(1.3 0.3 100k)
Ms1 in c1 a 0 n w=4u l=1u
Ms2 a c2 cm 0 n w=4u l=1u
Ms3 b c1 cm 0 n w=4u l=1u
Ms4 b c2 s 0 n w=4u l=1u
Cs a b 1p
Cf s out 2p
Rf s out 5meg
M1 mirror s tail 0 n w=30u l=2u
M2 first cm tail 0 n w=30u l=2u
M3 mirror mirror vdd vdd p w=20u l=2u
M4 first mirror vdd vdd p w=20u l=2u
M5 tail bias 0 0 n w=12u l=2u
M6 out first vdd vdd p w=120u l=2u
M7 out bias 0 0 n w=36u l=2u
Cc first out 1p
.option rshort=100 ropen=10meg
.tran stop=1.45u first=1.45u step=1u start=op
.print y=v(out)
