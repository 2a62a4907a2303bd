// The source of portal.msh: a frame 4 wide and 3 high.
// gmsh portal.geo -1
Point(1) = {0, 0, 0}; Point(2) = {0, 3, 0}; Point(3) = {4, 3, 0}; Point(4) = {4, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4};
Transfinite Curve{1:3} = 3;
Physical Point("feet") = {1, 4};
Physical Curve("columns") = {1, 3};
Physical Curve("beam") = {2};
