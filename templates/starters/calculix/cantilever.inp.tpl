** A cantilever along x, loaded along y at its tip. Units: N, mm, MPa.
*INCLUDE, INPUT=mesh.inc
*MATERIAL, NAME=STEEL
** Poisson's ratio is 0, as beam theory has it at a clamped end.
*ELASTIC
{{E}}, 0.0
*BEAM SECTION, ELSET=BEAM, MATERIAL=STEEL, SECTION=RECT
{{b}}, {{h}}
0.0, 0.0, 1.0
*BOUNDARY
ROOT, 1, 6
*STEP
*STATIC
*CLOAD
TIP, 2, {{P}}
*NODE PRINT, NSET=TIP
U
*END STEP
