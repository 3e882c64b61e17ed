% SWITTEST commands for lowpass.scn. Run: scfault faults lowpass.scn lowpass.cmd
% The test asks that the step response has settled to within 0.2 V of -2 V.
(analysis=tran).
(faults=[(switch,s_on),(switch,s_open),(capacitor,c_short),(capacitor,c_open),
         (c1,c_dev(1.2)),(c3,c_dev(1.2))]).
(ron=[(switch,2.0e3),(s4,5.0e3)]).
(roff=[(switch,1.0e9)]).
(rshort=2.0e3).
(cap=1.0e-12).
(tm(1)=v(out)+2).
(time(T) :- T > 28.0e-6, T < 30.0e-6).
(tv(1)=absmax(tm(1))).
(th(1)=0.2).
