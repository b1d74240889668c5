<!-- A pipe with a bend, at Re 100 by the mean speed and the diameter. First: gmsh -3 bent-pipe.geo -->
<case>
  <mesh file="bent-pipe.msh"/>
  <element family="taylor-hood"/>
  <fluid reynolds="100"/>
  <boundary on="inlet" type="velocity" x="2*(1 - 4*(y^2 + z^2))"/>
  <boundary on="walls" type="no-slip"/>
  <boundary on="outlet" type="do-nothing"/>
  <force name="walls" area="pi/4"/>
  <probe name="inlet" at="0 0 0"/>
  <line name="after-bend" from="3 1.5 0" to="4 1.5 0"/>
</case>
