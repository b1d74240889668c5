// Flow around a cylinder in a square duct: benchmark 3D-1Z of Schäfer and Turek (1996).
//   gmsh -3 cylinder-3d.geo [-setnumber size 0.08]
DefineConstant[size = 0.11]; // of the cells at the inlet; those at the cylinder are five times smaller

Point(1) = {0, 0, 0, size};
Point(2) = {2.5, 0, 0, 1.5 * size};
Point(3) = {2.5, 0.41, 0, 1.5 * size};
Point(4) = {0, 0.41, 0, size};
Point(5) = {0.5, 0.2, 0};
For i In {0:3}
  Point(6 + i) = {0.5 + 0.05 * Cos(i * Pi / 2), 0.2 + 0.05 * Sin(i * Pi / 2), 0, size / 5};
EndFor
For i In {0:3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
  Circle(5 + i) = {6 + i, 5, 6 + (i + 1) % 4};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

// The far surface, the volume, and then the side swept by each curve.
duct[] = Extrude {0, 0, 0.41} { Surface{1}; };

Physical Surface("inlet") = {duct[5]};
Physical Surface("outlet") = {duct[3]};
Physical Surface("walls") = {1, duct[0], duct[2], duct[4]};
Physical Surface("cylinder") = {duct[{6:9}]};
Physical Volume("fluid") = {duct[1]};
Mesh.ElementOrder = 2;
