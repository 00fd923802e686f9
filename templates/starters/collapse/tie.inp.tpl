** A steel tie of 1000 x 20 x 10 mm, pulled along x. Units: N, mm, MPa.
*NODE, NSET=ALL
1, 0.0, 0.0, 0.0
2, 1000.0, 0.0, 0.0
3, 1000.0, 20.0, 0.0
4, 0.0, 20.0, 0.0
5, 0.0, 0.0, 10.0
6, 1000.0, 0.0, 10.0
7, 1000.0, 20.0, 10.0
8, 0.0, 20.0, 10.0
*ELEMENT, TYPE=C3D8, ELSET=TIE
1, 1, 2, 3, 4, 5, 6, 7, 8
*NSET, NSET=ROOT
1, 4, 5, 8
*NSET, NSET=END
2, 3, 6, 7
*MATERIAL, NAME=STEEL
*ELASTIC
210000.0, 0.3
** Without hardening, no equilibrium exists above the yield load.
*PLASTIC
{{fy}}, 0.0
*SOLID SECTION, ELSET=TIE, MATERIAL=STEEL
*BOUNDARY
ROOT, 1, 1
1, 2, 3
4, 3, 3
*STEP
*STATIC
** Each of the four end nodes takes a quarter of the load.
*CLOAD
END, 1, {{P/4}}
*NODE PRINT, NSET=END
U
*END STEP
