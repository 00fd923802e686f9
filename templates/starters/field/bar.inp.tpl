** A concrete bar of 2000 mm along x, pressed at its end. Units: N, mm, MPa.
** Each block is repeated for the rows of elements.csv, whose x is the element's centre.
*NODE, NSET=ALL
1, 0.0, 0.0, 0.0
{{#E}}
{{element + 1}}, {{x + 50.0}}, 0.0, 0.0
{{/E}}
*NSET, NSET=END
21
{{#E}}
*ELEMENT, TYPE=T3D2, ELSET=PART{{element}}
{{element}}, {{element}}, {{element + 1}}
*MATERIAL, NAME=CONCRETE{{element}}
*ELASTIC
{{E}}, 0.0
*SOLID SECTION, ELSET=PART{{element}}, MATERIAL=CONCRETE{{element}}
10000.0
{{/E}}
*BOUNDARY
1, 1, 1
ALL, 2, 3
*STEP
*STATIC
*CLOAD
END, 1, {{-P}}
*NODE PRINT, NSET=END
U
*END STEP
