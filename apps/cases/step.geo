// A backward-facing step. The inlet spans 0 < y < H, and at x = 0 the floor drops to y = -H.
//   gmsh -2 step.geo [-setnumber size 0.05]
DefineConstant[size = 0.1]; // of the cells behind the step
H = 0.5;

Point(1) = {-2 * H, 0, 0, size};
Point(2) = {0, 0, 0, size / 4};
Point(3) = {0, -H, 0, size};
Point(4) = {40 * H, -H, 0, 2 * size};
Point(5) = {40 * H, H, 0, 2 * size};
Point(6) = {-2 * H, H, 0, size};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Curve("inlet", 1) = {6};
Physical Curve("outlet", 2) = {4};
Physical Curve("floor", 3) = {1, 3};
Physical Curve("step", 4) = {2};
Physical Curve("ceiling", 7) = {5};
Physical Surface("fluid", 8) = {1};
