<!-- A backward-facing step, at Re 800 by the mean inflow and the outlet's height. First: gmsh -2 step.geo -->
<case>
  <mesh file="step.msh"/>
  <fluid reynolds="800"/>
  <boundary on="inlet" type="velocity" x="24*y*(0.5-y)"/>
  <boundary on="floor, step, ceiling" type="no-slip"/>
  <boundary on="outlet" type="do-nothing"/>
  <!-- The flow leaves or rejoins a wall where velocity_x changes sign along these. -->
  <line name="above-floor" from="0 -0.499" to="20 -0.499" points="2001"/>
  <line name="below-ceiling" from="0 0.499" to="20 0.499" points="2001"/>
</case>
