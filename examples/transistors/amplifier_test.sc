* The test of amplifier.cir: a fault must move the transfer curve by 0.1 V.
.option rshort=0.01 ropen=100meg
.fault mos short open

.test transfer
  .use dc
  .check v(out) abstol=0.1
.endtest
