<!-- alfeld-analytic: the start (c, 0) inside, and the exact values on the boundary. -->
<case>
  <constant name="c" value="10"/>
  <mesh cells="32"/>
  <fluid reynolds="1000"/>
  <initial x="c" y="0"/>
  <solver method="picard-newton" norm="l2" tolerance="1e-8" max-iterations="200"/>
</case>
