.title A 741-style amplifier with a gain of -10
* The classic arrangement: a cascoded input pair, Widlar bias, a Darlington second stage with Miller
* compensation, and a class AB output with a current limit. The models are our own.

.model qn npn is=5f bf=200 br=2 vaf=130 ikf=20m rb=200 rc=50 re=1 cje=1p cjc=0.3p cjs=2p tf=0.35n tr=20n
.model qp pnp is=2f bf=50 br=4 vaf=50 ikf=5m rb=300 rc=100 re=5 cje=0.3p cjc=1p tf=25n tr=200n

.subckt amplifier out plus minus vcc vee
  * Input stage
  Q1 supply plus  e1 qn
  Q2 supply minus e2 qn
  Q3 left  bias e1 qp
  Q4 right bias e2 qp
  Q5 left  load e5 qn
  Q6 right load e6 qn
  Q7 vcc left load qn
  R1 e5 vee 1k
  R2 e6 vee 1k
  R3 load vee 50k
  * Bias
  Q8  supply supply vcc qp
  Q9  bias supply vcc qp
  Q10 bias low e10 qn
  Q11 low low vee qn
  Q12 high high vcc qp
  Q13 top high vcc qp
  R4 e10 vee 5k
  R5 high low 39k
  * Second stage
  Q15 bottom right e15 qn
  Q17 bottom e15 e17 qn
  R6 e15 vee 50k
  R7 e17 vee 200
  Cc right top 30p
  * Output
  Q16 top spread bottom qn
  R8  top spread 4.5k
  R9  spread bottom 7.5k
  Q14 vcc top e14 qn area=3
  Q18 top e14 out qn
  Q20 vee bottom e20 qp area=3
  R10 e14 out 25
  R11 e20 out 50
.ends

Vcc vcc 0 15
Vee vee 0 -15
Vin in 0 dc 0 ac 1 sin(0 0.5 5k)
Rin in sum 10k
Rf sum out 100k
Rload out 0 10k
X1 out 0 sum vcc vee amplifier

.dc Vin -1 1 0.05
.print v(out)
.tran stop=400u step=4u start=op
.print v(out)
.ac dec 2 100 10meg
.print vm(out)

.option rshort=0.01 ropen=100meg
.fault bjt short open

.test transfer
  .use dc
  .check v(out) abstol=0.5
.endtest
