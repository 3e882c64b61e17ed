.layout sample
.fault bridge out vdd weight=0.2
.fault bridge gnd out weight=0.3
.fault break out R2:1 to C1:1 weight=0.5
.terminals out R1:2 R2:1 C1:1
.endlayout
