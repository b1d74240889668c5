// A pipe of diameter 1 with a right-angled bend. It starts at the origin along x, and ends along y.
//   gmsh -3 bent-pipe.geo [-setnumber size 0.12]
DefineConstant[size = 0.18]; // of the cells
radius = 0.5;
bend = 1.5; // the radius of the centre line
before = 2; // the straight lengths
after = 3;

Point(1) = {0, 0, 0};
For i In {0:3}
  Point(2 + i) = {0, radius * Cos(i * Pi / 2), radius * Sin(i * Pi / 2), size};
EndFor
For i In {0:3}
  Circle(1 + i) = {2 + i, 1, 2 + (i + 1) % 4};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

// Each list holds the far surface, the volume, and the four sides.
first[] = Extrude {before, 0, 0} { Surface{1}; };
elbow[] = Extrude {{0, 0, 1}, {before, bend, 0}, Pi / 2} { Surface{first[0]}; };
last[] = Extrude {0, after, 0} { Surface{elbow[0]}; };

Physical Surface("inlet") = {1};
Physical Surface("outlet") = {last[0]};
Physical Surface("walls") = {first[{2:5}], elbow[{2:5}], last[{2:5}]};
Physical Volume("fluid") = {first[1], elbow[1], last[1]};
Mesh.ElementOrder = 2;
