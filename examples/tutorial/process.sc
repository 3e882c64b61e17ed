.vary capacitor sigma=10% global
.vary capacitor sigma=0.3%
.montecarlo runs=200
