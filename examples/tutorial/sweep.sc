.fault switch stuck_on stuck_open
.fault capacitor short open scale=1.2 scale=0.8

.test response
  .ac log 13 1k 100k sample=p1
  .check gain={vdb(out)} abstol=0.5
.endtest
