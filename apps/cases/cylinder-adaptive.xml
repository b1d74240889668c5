<!-- Benchmark 2D-1 again, from a coarse mesh that refines itself. First:
     gmsh -2 cylinder-2d.geo -setnumber size 0.15 -setnumber near 0.02 -o cylinder-adaptive.msh -->
<case>
  <mesh file="cylinder-adaptive.msh"/>
  <element family="taylor-hood"/>
  <fluid viscosity="0.001"/>
  <boundary on="inlet" type="velocity" x="1.2*y*(0.41-y)/0.41^2"/>
  <boundary on="walls, cylinder" type="no-slip"/>
  <boundary on="outlet" type="do-nothing"/>
  <force name="cylinder" velocity="0.2" area="0.1"/>
  <adapt max-dofs="40000"/>
</case>
