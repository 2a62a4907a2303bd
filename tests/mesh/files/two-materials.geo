// The source of the *-2.2.msh and *-4.1.msh files: a unit square of quadrilaterals beside one of triangles.
// gmsh two-materials.geo -2 -order 2 -format msh22|msh41 [-bin] [-save_all] [-save_parametric]
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 2; Transfinite Surface{1, 2}; Recombine Surface{1};
Physical Point("tips", 1) = {3, 4};
Physical Curve("wall", 1) = {6};
Physical Curve("held sides", 2) = {6, 1, 2};
Physical Curve(9) = {7};
Physical Surface("steel", 1) = {1};
Physical Surface("wall", 2) = {2};
Physical Surface("all", 3) = {1, 2};
