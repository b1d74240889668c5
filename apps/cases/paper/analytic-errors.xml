<!-- alfeld-analytic: the errors against the exact solution. -->
<case>
  <mesh cells="32"/>
  <fluid reynolds="1000"/>
  <solver method="picard-newton" norm="l2" tolerance="1e-8" max-iterations="200"/>
</case>
