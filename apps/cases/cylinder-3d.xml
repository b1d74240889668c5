<!-- Benchmark 3D-1Z of Schäfer and Turek (1996), at Re 20. First: gmsh -3 cylinder-3d.geo -->
<case>
  <mesh file="cylinder-3d.msh"/>
  <element family="taylor-hood" degree="3"/>
  <fluid viscosity="0.001"/>
  <boundary on="inlet" type="velocity" x="7.2*y*z*(0.41-y)*(0.41-z)/0.41^4"/>
  <boundary on="walls, cylinder" type="no-slip"/>
  <boundary on="outlet" type="do-nothing"/>
  <force name="cylinder" velocity="0.2" area="0.041"/>
  <probe name="front" at="0.45 0.2 0.205"/>
  <probe name="back" at="0.55 0.2 0.205"/>
</case>
