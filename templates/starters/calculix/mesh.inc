** Four quadratic beam elements, 1000 mm in all.
*NODE
1, 0.0, 0.0, 0.0
2, 125.0, 0.0, 0.0
3, 250.0, 0.0, 0.0
4, 375.0, 0.0, 0.0
5, 500.0, 0.0, 0.0
6, 625.0, 0.0, 0.0
7, 750.0, 0.0, 0.0
8, 875.0, 0.0, 0.0
9, 1000.0, 0.0, 0.0
*ELEMENT, TYPE=B32R, ELSET=BEAM
1, 1, 2, 3
2, 3, 4, 5
3, 5, 6, 7
4, 7, 8, 9
*NSET, NSET=ROOT
1
*NSET, NSET=TIP
9
