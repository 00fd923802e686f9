RC low-pass filter
V1 in 0 DC 0 AC 1
R1 in out {{R}}
C1 out 0 {{C}}
.ac dec 1000 100 100k
.save v(out)
* Half the power.
.measure ac cutoff WHEN vm(out)=0.70710678
.end
