.title A sample of format 1
.param r=1k
.option solver=continuous rshort=10
V1 in 0 1 ac 1
R1 in out {r}
R2 out 0 2k
C1 out 0 1n
G1 0 out out 0 0.2m
.ac log 3 10k 1meg
.print vdb(out) vp(out)
.fault R2 short scale=1.01 weight=0.1
.fault G1 scale=20 weight=0.1
.fault C1 open scale=2 weight=0.1
.exclude C1:open reason="a sample"
.corner hot r=1.02k
.vary R? sigma=1%
.montecarlo runs=10
.test step
  .tran stop=4u step=1u
  .check v(out) abstol=0.1
.endtest
.test gain
  .use ac
  .check top={max(vm(out))} max=0.9
.endtest
