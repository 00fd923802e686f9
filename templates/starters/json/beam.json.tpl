{"span": {{L}}, "stiffness": {{E * I}}, "mass": {{m}}}
