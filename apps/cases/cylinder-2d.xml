<!-- Benchmark 2D-1 of Schäfer and Turek (1996), at Re 20. First: gmsh -2 cylinder-2d.geo -->
<case>
  <mesh file="cylinder-2d.msh"/>
  <element family="taylor-hood" degree="3"/>
  <fluid viscosity="0.001"/>
  <boundary on="inlet" type="velocity" x="1.2*y*(0.41-y)/0.41^2"/>
  <boundary on="walls, cylinder" type="no-slip"/>
  <boundary on="outlet" type="do-nothing"/>
  <force name="cylinder" velocity="0.2" area="0.1"/>
  <probe name="front" at="0.15 0.2"/>
  <probe name="back" at="0.25 0.2"/>
</case>
