.test step
  .tran stop=100u sample=p1
  .check v(out) abstol=25m
.endtest
