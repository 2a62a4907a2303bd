// The bracket of lesson 14, in mm. To mesh it: gmsh bracket.geo -2
coarse = 7; fine = 2.5;

Point(1) = {0, 0, 0, coarse};    Point(2) = {100, 0, 0, coarse};
Point(3) = {100, 20, 0, coarse}; Point(4) = {33, 20, 0, fine};
Point(5) = {33, 28, 0, fine};    Point(6) = {25, 28, 0, fine};
Point(7) = {25, 60, 0, coarse};  Point(8) = {0, 60, 0, coarse};

Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Circle(4) = {4, 5, 6};
Line(5) = {6, 7}; Line(6) = {7, 8}; Line(7) = {8, 1};
Curve Loop(1) = {1:7}; Plane Surface(1) = {1};

// These names become the groups of the mesh.
Physical Curve("ceiling") = {6};
Physical Curve("tip") = {2};
Physical Curve("fillet") = {4};
Physical Surface("steel") = {1};

// Quadrilaterals with eight nodes.
Recombine Surface{1};
Mesh.ElementOrder = 2;
Mesh.SecondOrderIncomplete = 1;
