.title Four-to-one decimator
* An integrator adds four samples, is read, and is cleared:
*     |H| = sin(4 pi f T) / (4 sin(pi f T)),
* with a null at each frequency that the output rate of 250 kHz would fold to dc.

.clock p1    freq=1meg high=(0 0.48)
.clock p2    freq=1meg high=(0.5 0.98)
.clock clear freq=250k high=(0 0.12)
.clock read  freq=250k high=(0.875 0.995)

Vin in 0 ac 1
S1 in a p1
S2 a 0 p2
Cs a b 1p
S3 b 0 p1
S4 b sum p2
Ci sum out 4p
Sclear sum out clear
A1 out 0 sum opamp gain=1e9 vmin=-2.5 vmax=2.5

.ac lin 11 0 500k sample=read
.print vm(out)
