// Flow around a cylinder: benchmark 2D-1 of Schäfer and Turek (1996).
//   gmsh -2 cylinder-2d.geo [-setnumber size 0.02] [-setnumber near 0.001]
DefineConstant[size = 0.03];     // of the cells at the walls
DefineConstant[near = size / 6]; // and of those at the cylinder

Point(1) = {0, 0, 0, size};
Point(2) = {2.2, 0, 0, 1.5 * size};
Point(3) = {2.2, 0.41, 0, 1.5 * size};
Point(4) = {0, 0.41, 0, size};
Point(5) = {0.2, 0.2, 0};
For i In {0:3}
  Point(6 + i) = {0.2 + 0.05 * Cos(i * Pi / 2), 0.2 + 0.05 * Sin(i * Pi / 2), 0, near};
EndFor
For i In {0:3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
  Circle(5 + i) = {6 + i, 5, 6 + (i + 1) % 4};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("walls") = {1, 3};
Physical Curve("cylinder") = {5:8};
Physical Surface("fluid") = {1};
Mesh.ElementOrder = 2;
